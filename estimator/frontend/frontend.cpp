#include "estimator/frontend/frontend.h"

#include <algorithm>

#include "core/base/local_vector.h"
#include "core/rig/overlaps.h"
#include "estimator/frontend/cross_match.h"
#include "estimator/frontend/image_quality.h"

namespace boresight {
namespace {

/// A parent with fewer tracks is blind, and its child must find features for itself.
constexpr std::size_t kFewestUsefulTracks = 8;
/// A child also detects for itself if it shares fewer tracks than this, as with a textureless
/// overlap or a wrong calibration.
constexpr std::size_t kFewestSharedTracks = 3;

}  // namespace

Frontend::Frontend(const Rig& rig) {
  const std::vector<Overlap> overlaps = effectiveOverlaps(rig);
  for (std::size_t i = 0; i < overlaps.size(); ++i) {
    if (const auto fault = findFault(rig, std::span(overlaps).first(i), overlaps[i]))
      throw Error({"overlaps"}, fault->cause, fault->remedy);
  }
  const SharedPool anchors;
  for (std::size_t i = 0; i < rig.cameras.size(); ++i) {
    trackers_.emplace_back(rig.cameras[i], anchors);
    if (std::ranges::count(overlaps, rig.cameras[i].name, &Overlap::child) == 0)
      forest_.push_back({i, std::nullopt, {}});
  }
  for (std::size_t i = 0; i < forest_.size(); ++i) {
    const std::size_t parent = forest_[i].camera;
    for (const Overlap& link : overlaps) {
      if (link.parent == rig.cameras[parent].name)
        forest_.push_back({rig.cameraNumber(link.child), parent, link});
    }
  }
}

void Frontend::process(const Frame& frame, std::span<const CameraPrediction> predictions,
                       const Params& params, const Executor& executor, StageTimer& timer,
                       std::span<CameraReport> reports) {
  timer.share(frame.size(), [&](std::size_t i, StageTimer& own) {
    if (!frame[i].image) return;
    reports[i].quality = measureQuality(*frame[i].image);
    CameraTracker& tracker = trackers_[i];
    tracker.condition(*frame[i].image, frame[i].time.value(), params.thermal);
    own.lap(Stage::kConditioning);
    tracker.buildPyramid(frame[i].image, params);
    own.lap(Stage::kPyramid);
    tracker.findKeypoints(params);
    own.lap(Stage::kDetection);
    tracker.advance(predictions[i], {params, executor, reports[i]});
    own.lap(Stage::kTracking);
  });

  for (std::size_t turn = 0; turn < forest_.size(); ++turn) {
    Node& node = forest_[turn];
    CameraReport& report = reports[node.camera];
    if (node.parent && reports[*node.parent].has_image) ++node.unmatched_images;
    if (!report.has_image) continue;
    const TrackingContext context{params, executor, report};
    std::optional<Box> fed = fedBox(node, reports);
    if (fed) {
      matchFromParent(node, predictions, context);
      node.unmatched_images = 0;
      report.shared = static_cast<std::uint32_t>(sharedWithParent(node));
      if (report.shared < kFewestSharedTracks) fed.reset();
    }
    timer.lap(Stage::kMatching);
    trackers_[node.camera].detect({fed, plan(turn, predictions, params.threshold), next_id_},
                                  context);
    timer.lap(Stage::kDetection);
  }
}

std::optional<Box> Frontend::fedBox(const Node& node, std::span<const CameraReport> reports) const {
  if (!node.parent ||
      trackers_[*node.parent].camera().modality != trackers_[node.camera].camera().modality ||
      reports[*node.parent].aliveCount() < kFewestUsefulTracks) {
    return std::nullopt;
  }
  return node.overlap.child_box;
}

std::size_t Frontend::sharedWithParent(const Node& node) const {
  const CameraTracker& parent = trackers_[node.parent.value()];
  return std::ranges::count_if(trackers_[node.camera].tracks(), [&](const Track& track) {
    return parent.find(track.id) != nullptr;
  });
}

DetectionPlan Frontend::plan(std::size_t turn, std::span<const CameraPrediction> predictions,
                             const Params::Threshold& params) const {
  LocalVector<CameraTrackCounts, 16> all_counts;
  for (const Node& node : forest_) {
    const CameraTracker& tracker = trackers_[node.camera];
    CameraTrackCounts& counts = all_counts.emplace_back();
    if (tracker.hasDetected() || !tracker.tracks().empty())
      counts.held = predictions[node.camera].stopped ? 0 : tracker.usefulCount();
    if (predictions[node.camera].stopped) continue;
    for (const Node& child : forest_) {
      if (child.parent != node.camera) continue;
      counts.shared = counts.shared.value_or(0) + sharedWithParent(child);
    }
  }
  return planDetection(all_counts, turn, params);
}

void Frontend::matchFromParent(const Node& node, std::span<const CameraPrediction> predictions,
                               const TrackingContext& context) {
  CameraTracker& parent = trackers_[node.parent.value()];
  CameraTracker& child = trackers_[node.camera];
  CameraReport& report = context.report;
  const TrackingMethod& method = trackingMethod(context.params.stages.frontend);
  LocalVector<const Track*, kUsualFeatures> wanted;
  for (const Track& track : parent.tracks()) {
    if (!node.overlap.parent_box.contains(track.warp.centre.x(), track.warp.centre.y())) continue;
    ++report.offered;
    if (method.isDueForMatch(track, node.unmatched_images) && report.find(track.id) == nullptr)
      wanted.push_back(&track);
  }
  const CameraPair pair{parent.camera(),
                        child.camera(),
                        node.overlap,
                        parent.state().last,
                        child.state().last,
                        child.state().keypoints,
                        predictions[node.camera].body_from_camera.inverse() *
                            predictions[node.parent.value()].body_from_camera,
                        child.state().anchors,
                        predictions[node.parent.value()].shutter,
                        predictions[node.camera].shutter};
  std::vector<std::optional<Track>>& matches = *matches_;
  matches.assign(wanted.size(), std::nullopt);
  method.match(pair, wanted, context, matches);
  for (const std::optional<Track>& match : matches) {
    if (match && match->inverse_range) parent.noteRange(match->id, *match->inverse_range);
  }
  child.addMatches(matches, report);
}

void Frontend::listObservations(std::vector<Observation>& observations) const {
  observations.clear();
  for (std::size_t camera = 0; camera < trackers_.size(); ++camera) {
    const Vector2d centre =
        trackers_[camera].camera().lens.value().project(Vector3d::UnitZ()).value();
    for (const Track& track : trackers_[camera].tracks()) {
      if (track.gates.held) continue;
      observations.push_back({track.id, camera, track.bearing, track.pixel_by_bearing,
                              track.warp.centre.cast<double>() - centre, std::nullopt,
                              track.readout_share});
    }
  }
  std::ranges::sort(observations, {},
                    [](const Observation& seen) { return std::pair(seen.id, seen.camera); });
}

void Frontend::listFixedFeatures(std::vector<TrackId>& ids) const {
  ids.clear();
  for (const CameraTracker& tracker : trackers_) {
    for (const Track& track : tracker.tracks()) {
      if (track.gates.fixed) ids.push_back(track.id);
    }
  }
  std::ranges::sort(ids);
}

void Frontend::absorb(std::span<const TrackFeedback> feedback, std::span<CameraReport> reports) {
  for (const TrackFeedback& entry : feedback)
    trackers_[entry.camera].absorb(entry, reports[entry.camera]);
}

void Frontend::setLastImage(std::size_t camera, const Image* image, const Params& params) {
  trackers_.at(camera).setLastImage(image, params);
}

}  // namespace boresight
