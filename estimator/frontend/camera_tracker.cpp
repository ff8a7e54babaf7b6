#include "estimator/frontend/camera_tracker.h"

#include <algorithm>

#include "core/base/local_vector.h"
#include "core/base/statistics.h"
#include "estimator/frontend/cell_grid.h"
#include "estimator/frontend/fixed_features.h"
#include "estimator/frontend/patch_search.h"
#include "estimator/frontend/track_gates.h"

namespace boresight {
namespace {

/// A feature of known range is predicted to within a pixel or two.
constexpr int kTopLevelWhenPredicted = 1;

}  // namespace

const Track* CameraTracker::find(TrackId id) const {
  const auto found = std::ranges::lower_bound(tracks_, id, {}, &Track::id);
  return found != tracks_.end() && found->id == id ? &*found : nullptr;
}

std::size_t CameraTracker::usefulCount() const {
  return std::ranges::count(tracks_, false, [](const Track& track) { return track.gates.fixed; });
}

void CameraTracker::setLens(const Lens& lens) {
  auto refined = std::make_shared<Camera>(*camera_);
  refined->lens = lens;
  camera_ = std::move(refined);
  for (Track& track : tracks_) track.aim(*camera_);
}

void CameraTracker::setLastImage(const Image* image, const Params& params) {
  last_ = {};
  next_ = {};
  keypoints_ = std::vector<Keypoint>();
  if (image == nullptr) return;
  if (isConditioned(params.thermal)) {
    thermal_.repeat(*image, params.thermal, last_.base());
    last_.build(params.frontend.pyramid_levels);
  } else {
    last_ = Pyramid(*image, params.frontend.pyramid_levels);
  }
}

void CameraTracker::condition(const Image& image, Nanoseconds time, const Params::Thermal& params) {
  static_assert(kConditionedSpan == 255 * Pyramid::kCountsPerGreyLevel);
  if (last_.empty()) tracks_.clear();
  using Tracks = ThermalFeed::Tracks;
  const auto moving = std::ranges::count_if(
      tracks_, [](const Track& track) { return track.last_step.squaredNorm() > 0.1F; });
  const Tracks motion = 2 * moving > std::ssize(tracks_) ? Tracks::kMoving : Tracks::kStill;
  passed_over_ =
      isConditioned(params) &&
      !thermal_.take(image, time, tracks_.empty() ? Tracks::kNone : motion, params, next_.base());
}

void CameraTracker::receive(std::shared_ptr<const Image> image, const Params& params) {
  if (!isConditioned(params.thermal)) {
    next_.assign(std::move(image), params.frontend.pyramid_levels);
  } else if (!passed_over_) {
    next_.build(params.frontend.pyramid_levels);
  }
}

void CameraTracker::noteRange(TrackId id, double inverse_range) {
  Track& track = *std::ranges::lower_bound(tracks_, id, {}, &Track::id);
  if (!track.inverse_range) track.inverse_range = inverse_range;
}

SearchResult CameraTracker::search(const Track& track, const Warp& guess,
                                   std::optional<int> near_level,
                                   const Params::Frontend& params) const {
  const int working_level = workingLevel(params);
  SearchResult result;
  const auto attempt = [&](int top_level, int bottom_level) {
    if (result.fate == TrackFate::kTracked || result.fate == TrackFate::kLeftImage) return;
    result = searchPatch(last_, track.warp.centre, next_, guess, top_level, params, bottom_level);
  };
  if (near_level) attempt(*near_level, working_level);
  attempt(params.pyramid_levels, working_level);
  if (working_level == 0) return result;

  // Agreement with the first view outweighs a backward check, which soft patches fail by chance.
  const auto rescue = [&] {
    if (result.fate == TrackFate::kBackwardCheck &&
        track.looksAsAtFirst(next_.level(0), result.warp))
      result.fate = TrackFate::kTracked;
  };
  rescue();
  attempt(kTopLevelWhenPredicted, 0);
  rescue();
  return result;
}

std::optional<Warp> CameraTracker::expect(const Track& track, const CameraPrediction& prediction,
                                          double mean_inverse_range,
                                          const Params::Frontend& params) const {
  if (track.gates.fixed) return Warp{track.warp.centre};
  if (isPredicted(prediction, params)) {
    const auto in_row = [&](double share) {
      return track.seenFrom(*camera_, prediction.betweenRows(share, track.readout_share),
                            track.inverse_range.value_or(mean_inverse_range));
    };
    // When it is seen depends on the row that it has moved to.
    std::optional<Warp> guess = in_row(track.readout_share);
    if (guess && prediction.shutter.rolls())
      guess = in_row(std::clamp(camera_->readoutShare(guess->centre.y()), -0.5, 0.5));
    return guess;
  }
  Warp guess{track.warp.centre};
  // Without an IMU, the best guess is that it goes on as before.
  if (params.imu_prediction) guess.centre += track.last_step;
  return guess;
}

TrackReport CameraTracker::follow(Track& track, const CameraPrediction& prediction,
                                  double mean_inverse_range, const Params::Frontend& params) const {
  ++track.age;
  track.keypoint.reset();
  const bool predicted = isPredicted(prediction, params);
  const std::optional<Warp> guess = expect(track, prediction, mean_inverse_range, params);
  std::optional<int> near_level;
  if (predicted && prediction.has_translation && track.inverse_range)
    near_level = kTopLevelWhenPredicted;
  if (!predicted && params.imu_prediction && track.age > 1) near_level = kTopLevelWhenPredicted + 1;
  if (!guess)
    return {track.id, track.age, track.warp.centre, track.warp.centre, TrackFate::kLeftImage};

  const Vector3d bearing_before = track.bearing;
  const double share_before = track.readout_share;
  SearchResult result = search(track, *guess, near_level, params);
  track.last_step = result.warp.centre - track.warp.centre;
  if (result.fate == TrackFate::kTracked &&
      !track.settle(*camera_, next_.level(0), result.warp, params.first_view_patches, anchors_)) {
    result.fate = TrackFate::kLeftImage;
  }
  if (result.fate == TrackFate::kTracked && predicted && prediction.has_translation &&
      !track.inverse_range) {
    track.rangeFrom(bearing_before, prediction.betweenRows(track.readout_share, share_before));
  }
  return {track.id, track.age, guess->centre,
          result.fate == TrackFate::kTracked ? track.warp.centre : guess->centre, result.fate};
}

void CameraTracker::applyGates(std::span<const Eigen::Vector2f> before,
                               const CameraPrediction& prediction, const Params::Gates& params,
                               CameraReport& report) {
  const bool renew = images_ % params.reference_images == 0;
  if (params.fixed_pattern && camera_->modality == Modality::kThermal)
    gateFixedPattern(tracks_, before, report.tracks);
  const bool fixed_features =
      params.fixed_features && camera_->modality == Modality::kVisual && camera_->lens;
  if (fixed_features && prediction.now_from_before)
    gateFixedFeatures(tracks_, before, prediction.now_from_before->rotation, report.tracks);
  if (params.descriptor) gateDescriptors(tracks_, next_, renew, params, report.tracks);
  // Only once the gyroscope's bias is known is its turn good to a pixel.
  const bool epipolar =
      params.epipolar && prediction.now_from_before && prediction.has_translation && camera_->lens;
  if (epipolar)
    gateEpipolar(tracks_, prediction.now_from_before->rotation, renew, params, report.tracks,
                 prediction.shutter);
  for (std::size_t i = 0; i < tracks_.size(); ++i) {
    GateMemory& memory = tracks_[i].gates;
    memory.held =
        report.tracks[i].hold != TrackHold::kNone || report.tracks[i].fate == TrackFate::kMissed;
    if (!fixed_features) memory.fixed = false;
    if (!epipolar) memory.reference_bearing.reset();
    if (!params.descriptor) memory.descriptor.reset();
  }
}

void CameraTracker::advance(const CameraPrediction& prediction, const Params& params,
                            const Executor& executor, CameraReport& report) {
  if (isConditioned(params.thermal)) report.stripes = thermal_.stripes(params.thermal);
  // A living sensor's noise never repeats.
  report.frozen = passed_over_ || (!tracks_.empty() && next_.level(0) == last_.level(0));
  if (report.frozen) return;
  LocalVector<double, kUsualFeatures> inverse_ranges;
  LocalVector<Eigen::Vector2f, kUsualFeatures> before;
  for (const Track& track : tracks_) {
    before.push_back(track.warp.centre);
    if (track.inverse_range && !track.gates.fixed) inverse_ranges.push_back(*track.inverse_range);
  }
  const auto typical = quantileInPlace<double>(inverse_ranges, 0.5);
  report.has_image = true;
  report.tracks.resize(tracks_.size());
  if (params.stages.frontend == FrontendKind::kPatches) {
    executor.forEach(tracks_.size(), [&](std::size_t i) {
      report.tracks[i] = follow(tracks_[i], prediction, typical, params.frontend);
    });
  } else {
    followKeypoints(prediction, typical, params, executor, report);
  }
  applyGates(before, prediction, params.gates, report);

  // Where tracks run together, as when flying backwards, the oldest stay.
  CellGrid grid(*camera_, params.frontend.features);
  std::size_t kept = 0;
  for (std::size_t i = 0; i < tracks_.size(); ++i) {
    TrackReport& outcome = report.tracks[i];
    if (outcome.alive() && isMasked(outcome.position)) outcome.fate = TrackFate::kMasked;
    if (outcome.alive() && !grid.place(outcome.position)) outcome.fate = TrackFate::kCrowded;
    if (!outcome.alive() && outcome.fate != TrackFate::kCrowded)
      restCell(grid.cellAt(before[i]), outcome);
    if (outcome.alive()) std::swap(tracks_[kept++], tracks_[i]);
  }
  tracks_.resize(kept);
  std::swap(last_, next_);
  ++images_;
  distrust_.update(*camera_, tracks_);
}

void CameraTracker::add(std::span<std::optional<Track>> tracks, TrackFate fate,
                        CameraReport& report) {
  for (std::optional<Track>& track : tracks) {
    if (!track || isMasked(track->warp.centre)) continue;
    track->gates.held = track->gates.held || track->gates.fixed;
    const TrackId id = track->id;
    track->last_step = stepNear(track->warp.centre);
    report.tracks.insert(std::ranges::upper_bound(report.tracks, id, {}, &TrackReport::id),
                         {id, 0, track->warp.centre, track->warp.centre, fate});
    tracks_.insert(std::ranges::upper_bound(tracks_, id, {}, &Track::id), std::move(*track));
  }
}

void CameraTracker::absorb(const TrackFeedback& feedback, CameraReport& report) {
  const auto track = std::ranges::lower_bound(tracks_, feedback.id, {}, &Track::id);
  if (track == tracks_.end() || track->id != feedback.id) return;
  TrackReport& outcome =
      *std::ranges::lower_bound(report.tracks, feedback.id, {}, &TrackReport::id);
  outcome.residual_px = feedback.residual_px;
  if (feedback.inverse_range) {
    track->inverse_range = feedback.inverse_range;
    outcome.range_m = static_cast<float>(1.0 / std::max(*feedback.inverse_range, 1e-6));
  }
  if (feedback.outlier || feedback.hold != TrackHold::kNone) outcome.hold = feedback.hold;
  if (!feedback.outlier) return;
  if (feedback.reason == TrackFate::kOutlier) distrust_.noteOutlier(*camera_, track->warp.centre);
  tracks_.erase(track);
  outcome.fate = feedback.reason;
}

}  // namespace boresight
