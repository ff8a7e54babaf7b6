#include "estimator/frontend/camera_tracker.h"

#include <algorithm>

#include "core/base/local_vector.h"
#include "core/base/statistics.h"
#include "estimator/frontend/cell_grid.h"
#include "estimator/frontend/fixed_features.h"
#include "estimator/frontend/track_gates.h"

namespace boresight {
const Track* CameraTracker::find(TrackId id) const {
  const auto found = std::ranges::lower_bound(state_.tracks, id, {}, &Track::id);
  return found != state_.tracks.end() && found->id == id ? &*found : nullptr;
}

std::size_t CameraTracker::usefulCount() const {
  return std::ranges::count(state_.tracks, false,
                            [](const Track& track) { return track.gates.fixed; });
}

void CameraTracker::setLens(const Lens& lens) {
  auto refined = std::make_shared<Camera>(*state_.camera);
  refined->lens = lens;
  state_.camera = std::move(refined);
  for (Track& track : state_.tracks) track.aim(*state_.camera);
}

void CameraTracker::setLastImage(const Image* image, const Params& params) {
  state_.last = {};
  state_.next = {};
  state_.keypoints = std::vector<Keypoint>();
  if (image == nullptr) return;
  if (isConditioned(params.thermal)) {
    thermal_.repeat(*image, params.thermal, state_.last.base());
    state_.last.build(params.frontend.pyramid_levels);
  } else {
    state_.last = Pyramid(*image, params.frontend.pyramid_levels);
  }
}

void CameraTracker::condition(const Image& image, Nanoseconds time, const Params::Thermal& params) {
  static_assert(kConditionedSpan == 255 * Pyramid::kCountsPerGreyLevel);
  if (state_.last.empty()) state_.tracks.clear();
  using Tracks = ThermalFeed::Tracks;
  const auto moving = std::ranges::count_if(
      state_.tracks, [](const Track& track) { return track.last_step.squaredNorm() > 0.1F; });
  const Tracks motion = 2 * moving > std::ssize(state_.tracks) ? Tracks::kMoving : Tracks::kStill;
  passed_over_ = isConditioned(params) &&
                 !thermal_.take(image, time, state_.tracks.empty() ? Tracks::kNone : motion, params,
                                state_.next.base());
}

void CameraTracker::buildPyramid(std::shared_ptr<const Image> image, const Params& params) {
  if (!isConditioned(params.thermal)) {
    state_.next.assign(std::move(image), params.frontend.pyramid_levels);
  } else if (!passed_over_) {
    state_.next.build(params.frontend.pyramid_levels);
  }
}

void CameraTracker::findKeypoints(const Params& params) {
  state_.keypoints.clear();
  if (!passed_over_)
    state_.keypoints = trackingMethod(params.stages.frontend).findKeypoints(state_.next, params);
}

void CameraTracker::noteRange(TrackId id, double inverse_range) {
  Track& track = *std::ranges::lower_bound(state_.tracks, id, {}, &Track::id);
  if (!track.inverse_range) track.inverse_range = inverse_range;
}

void CameraTracker::restCell(std::size_t cell, const TrackReport& lost) {
  constexpr std::uint32_t kShortLife = 3;
  constexpr std::size_t kImagesAfterFailure = 12;
  if (state_.isThermal() && cell < state_.resting_until.size() &&
      (lost.age <= kShortLife || lost.fate == TrackFate::kFixedPattern))
    state_.resting_until[cell] = state_.images + kImagesAfterFailure;
}

void CameraTracker::applyGates(std::span<const Eigen::Vector2f> before,
                               const CameraPrediction& prediction, const Params::Gates& params,
                               CameraReport& report) {
  const bool renew = state_.images % params.reference_images == 0;
  if (params.fixed_pattern && state_.isThermal())
    gateFixedPattern(state_.tracks, before, report.tracks);
  const bool fixed_features =
      params.fixed_features && state_.camera->modality == Modality::kVisual && state_.camera->lens;
  if (fixed_features && prediction.now_from_before)
    gateFixedFeatures(state_.tracks, before, prediction.now_from_before->rotation, report.tracks);
  if (params.descriptor) gateDescriptors(state_.tracks, state_.next, renew, params, report.tracks);
  // The gyroscope's rotation is accurate to a pixel only once its bias is known, which
  // `has_translation` implies.
  const bool epipolar = params.epipolar && prediction.now_from_before &&
                        prediction.has_translation && state_.camera->lens;
  if (epipolar)
    gateEpipolar(state_.tracks, prediction.now_from_before->rotation, renew, params, report.tracks,
                 prediction.shutter);
  for (std::size_t i = 0; i < state_.tracks.size(); ++i) {
    GateMemory& memory = state_.tracks[i].gates;
    memory.held =
        report.tracks[i].hold != TrackHold::kNone || report.tracks[i].fate == TrackFate::kMissed;
    if (!fixed_features) memory.fixed = false;
    if (!epipolar) memory.reference_bearing.reset();
    if (!params.descriptor) memory.descriptor.reset();
  }
}

void CameraTracker::advance(const CameraPrediction& prediction, const TrackingContext& context) {
  const Params& params = context.params;
  CameraReport& report = context.report;
  if (isConditioned(params.thermal)) report.stripes = thermal_.stripes(params.thermal);
  // A working sensor's noise never repeats, so an identical image means a frozen camera.
  report.frozen =
      passed_over_ || (!state_.tracks.empty() && state_.next.level(0) == state_.last.level(0));
  if (report.frozen) return;
  LocalVector<double, kUsualFeatures> inverse_ranges;
  LocalVector<Eigen::Vector2f, kUsualFeatures> before;
  for (const Track& track : state_.tracks) {
    before.push_back(track.warp.centre);
    if (track.inverse_range && !track.gates.fixed) inverse_ranges.push_back(*track.inverse_range);
  }
  const auto typical = quantileInPlace<double>(inverse_ranges, 0.5);
  report.has_image = true;
  report.tracks.resize(state_.tracks.size());
  trackingMethod(params.stages.frontend).follow(state_, prediction, typical, context);
  applyGates(before, prediction, params.gates, report);

  // Where tracks converge, as when flying backwards, the oldest are kept.
  CellGrid grid(*state_.camera, params.frontend.features);
  std::size_t kept = 0;
  for (std::size_t i = 0; i < state_.tracks.size(); ++i) {
    TrackReport& outcome = report.tracks[i];
    if (outcome.alive() && state_.isMasked(outcome.position)) outcome.fate = TrackFate::kMasked;
    if (outcome.alive() && !grid.place(outcome.position)) outcome.fate = TrackFate::kCrowded;
    if (!outcome.alive() && outcome.fate != TrackFate::kCrowded)
      restCell(grid.cellAt(before[i]), outcome);
    if (outcome.alive()) std::swap(state_.tracks[kept++], state_.tracks[i]);
  }
  state_.tracks.resize(kept);
  std::swap(state_.last, state_.next);
  ++state_.images;
  state_.outlier_map.update(*state_.camera, state_.tracks);
}

void CameraTracker::detect(const DetectionRequest& request, const TrackingContext& context) {
  const Params& params = context.params;
  context.report.fast_threshold =
      static_cast<float>(params.frontend.fast_threshold * request.plan.threshold_factor);
  trackingMethod(params.stages.frontend).detect(state_, request, context);
}

void CameraTracker::absorb(const TrackFeedback& feedback, CameraReport& report) {
  const auto track = std::ranges::lower_bound(state_.tracks, feedback.id, {}, &Track::id);
  if (track == state_.tracks.end() || track->id != feedback.id) return;
  TrackReport& outcome =
      *std::ranges::lower_bound(report.tracks, feedback.id, {}, &TrackReport::id);
  outcome.residual_px = feedback.residual_px;
  if (feedback.inverse_range) {
    track->inverse_range = feedback.inverse_range;
    outcome.range_m = static_cast<float>(1.0 / std::max(*feedback.inverse_range, 1e-6));
  }
  if (feedback.outlier || feedback.hold != TrackHold::kNone) outcome.hold = feedback.hold;
  if (!feedback.outlier) return;
  if (feedback.reason == TrackFate::kOutlier)
    state_.outlier_map.noteOutlier(*state_.camera, track->warp.centre);
  state_.tracks.erase(track);
  outcome.fate = feedback.reason;
}

}  // namespace boresight
