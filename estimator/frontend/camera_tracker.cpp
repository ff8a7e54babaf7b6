#include "estimator/frontend/camera_tracker.h"

#include <algorithm>

#include "core/base/statistics.h"
#include "estimator/frontend/cell_grid.h"
#include "estimator/frontend/corners.h"
#include "estimator/frontend/patch_search.h"
#include "estimator/frontend/track_gates.h"

namespace boresight {
namespace {

/// A feature of known range is predicted to within a pixel or two.
constexpr int kTopLevelWhenPredicted = 1;
/// A cell without a corner seldom has one in the next image.
constexpr std::size_t kImagesOfRest = 3;

}  // namespace

const Track* CameraTracker::find(TrackId id) const {
  const auto found = std::ranges::lower_bound(tracks_, id, {}, &Track::id);
  return found != tracks_.end() && found->id == id ? &*found : nullptr;
}

void CameraTracker::setLastImage(const Image* image, const Params& params) {
  last_ = {};
  next_ = {};
  if (image == nullptr) return;
  if (isConditioned(params.thermal)) {
    thermal_.repeat(*image, params.thermal, last_.base());
    last_.build(params.frontend.pyramid_levels);
  } else {
    last_ = Pyramid(*image, params.frontend.pyramid_levels);
  }
}

void CameraTracker::condition(const Image& image, const Params::Thermal& params) {
  static_assert(kConditionedSpan == 255 * Pyramid::kCountsPerGreyLevel);
  if (last_.empty()) tracks_.clear();
  passed_over_ = isConditioned(params) && !thermal_.take(image, !tracks_.empty(), params, next_.base());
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

TrackReport CameraTracker::follow(Track& track, const CameraPrediction& prediction,
                                  double mean_inverse_range, const Params::Frontend& params) const {
  ++track.age;
  const bool predicted = params.imu_prediction && prediction.now_from_before && camera_->lens;
  const std::optional<Warp> guess =
      predicted ? track.seenFrom(*camera_, *prediction.now_from_before,
                                 track.inverse_range.value_or(mean_inverse_range))
                : Warp{track.warp.centre};
  if (!guess)
    return {track.id, track.age, track.warp.centre, track.warp.centre, TrackFate::kLeftImage};

  const bool precise = predicted && prediction.has_translation && track.inverse_range;
  const Vector3d bearing_before = track.bearing;
  SearchResult result;
  if (precise)
    result = searchPatch(last_, track.warp.centre, next_, *guess, kTopLevelWhenPredicted, params);
  if (result.fate != TrackFate::kTracked && result.fate != TrackFate::kLeftImage) {
    result = searchPatch(last_, track.warp.centre, next_, *guess, params.pyramid_levels, params);
  }
  if (result.fate == TrackFate::kTracked &&
      !track.settle(*camera_, next_.level(0), result.warp, params.first_view_patches)) {
    result.fate = TrackFate::kLeftImage;
  }
  if (result.fate == TrackFate::kTracked && predicted && prediction.has_translation &&
      !track.inverse_range) {
    track.rangeFrom(bearing_before, *prediction.now_from_before);
  }
  return {track.id, track.age, guess->centre,
          result.fate == TrackFate::kTracked ? track.warp.centre : guess->centre, result.fate};
}

void CameraTracker::applyGates(std::span<const Eigen::Vector2f> before, const CameraPrediction& prediction,
                               const Params::Gates& params, CameraReport& report) {
  const bool renew = images_ % params.reference_images == 0;
  if (params.fixed_pattern && camera_->modality == Modality::kThermal) gateFixedPattern(tracks_, before, report.tracks);
  if (params.descriptor) gateDescriptors(tracks_, next_, renew, params, report.tracks);
  // Only once the gyroscope's bias is known is its turn good to a pixel.
  const bool epipolar = params.epipolar && prediction.now_from_before && prediction.has_translation && camera_->lens;
  if (epipolar) gateEpipolar(tracks_, prediction.now_from_before->rotation, renew, params, report.tracks);
  for (std::size_t i = 0; i < tracks_.size(); ++i) {
    GateMemory& memory = tracks_[i].gates;
    memory.held = report.tracks[i].hold != TrackHold::kNone;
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
  std::vector<double> inverse_ranges;
  std::vector<Eigen::Vector2f> before;
  before.reserve(tracks_.size());
  for (const Track& track : tracks_) {
    before.push_back(track.warp.centre);
    if (track.inverse_range) inverse_ranges.push_back(*track.inverse_range);
  }
  const double typical = median(inverse_ranges);
  report.has_image = true;
  report.tracks.resize(tracks_.size());
  executor.forEach(tracks_.size(), [&](std::size_t i) {
    report.tracks[i] = follow(tracks_[i], prediction, typical, params.frontend);
  });
  applyGates(before, prediction, params.gates, report);

  // Where tracks run together, as when flying backwards, the oldest stay.
  CellGrid grid(*camera_, params.frontend.features);
  std::size_t kept = 0;
  for (std::size_t i = 0; i < tracks_.size(); ++i) {
    TrackReport& outcome = report.tracks[i];
    if (outcome.alive() && !grid.place(outcome.position)) outcome.fate = TrackFate::kCrowded;
    if (outcome.alive()) std::swap(tracks_[kept++], tracks_[i]);
  }
  tracks_.resize(kept);
  std::swap(last_, next_);
  ++images_;
}

std::optional<Track> CameraTracker::detectIn(
    const Box& cell, const std::function<bool(const Eigen::Vector2f&)>& allowed,
    double threshold_factor, const Params::Frontend& params) const {
  constexpr double kHighestLevels = 250.0;
  const Image& image = last_.level(0);
  const auto search = [&](double levels) {
    return bestCorner(image, cell,
                      static_cast<int>(std::min(levels * threshold_factor, kHighestLevels) *
                                       Pyramid::kCountsPerGreyLevel),
                      allowed);
  };
  std::optional<Eigen::Vector2f> corner = search(params.fast_threshold);
  if (!corner && params.fast_threshold_min < params.fast_threshold)
    corner = search(params.fast_threshold_min);
  if (Track track; corner && track.settle(*camera_, image, {*corner}, params.first_view_patches))
    return track;
  return std::nullopt;
}

bool CameraTracker::passesGradient(const Track& track, const Params::Gates& params, TrackId& next_id,
                                   CameraReport& report) const {
  const Eigen::Vector2f& pixel = track.warp.centre;
  if (!params.gradient || sobelGradient(last_.level(0), pixel.cast<int>()) >= params.min_gradient) return true;
  report.tracks.push_back({next_id++, 0, pixel, pixel, TrackFate::kWeakGradient});
  return false;
}

void CameraTracker::keepCentreFilled(const Params& params, TrackId& next_id, CameraReport& report) {
  const Box centre{2 * camera_->width / 5, 2 * camera_->height / 5, camera_->width / 5, camera_->height / 5};
  if (std::ranges::any_of(tracks_, [&](const Track& track) { return centre.contains(track.warp.centre.x(), track.warp.centre.y()); }))
    return;
  std::optional<Track> track = detectIn(centre, [](const Eigen::Vector2f&) { return true; }, 1.0, params.frontend);
  if (!track || !passesGradient(*track, params.gates, next_id, report)) return;
  track->id = next_id++;
  add({&track, 1}, TrackFate::kDetected, report);
}

void CameraTracker::detect(const std::optional<Box>& excluded, const DetectionPlan& plan,
                           const Params& params, const Executor& executor,
                           TrackId& next_id, CameraReport& report) {
  report.fast_threshold = static_cast<float>(params.frontend.fast_threshold * plan.threshold_factor);
  if (plan.most_new > 0) fillCells(excluded, plan, params, executor, next_id, report);
  if (params.gates.centre_feature && !excluded) keepCentreFilled(params, next_id, report);
}

void CameraTracker::fillCells(const std::optional<Box>& excluded, const DetectionPlan& plan,
                              const Params& params, const Executor& executor, TrackId& next_id,
                              CameraReport& report) {
  CellGrid grid(*camera_, params.frontend.features);
  for (const Track& track : tracks_) grid.place(track.warp.centre);
  resting_until_.resize(grid.count(), 0);
  const std::function<bool(const Eigen::Vector2f&)> allowed = [&](const Eigen::Vector2f& pixel) {
    return !(excluded && excluded->contains(pixel.x(), pixel.y())) && grid.hasRoomAt(pixel);
  };
  std::vector<std::size_t> cells;
  for (std::size_t cell = 0; cell < grid.count(); ++cell) {
    if (grid.isEmpty(cell) && images_ >= resting_until_[cell] &&
        !(excluded && excluded->contains(grid.box(cell))))
      cells.push_back(cell);
  }
  if (cells.size() > plan.most_new) grid.sortByLoneliness(cells);

  // Never more cells at once than features are still wanted, so that no search is wasted.
  std::vector<std::optional<Track>> found(cells.size());
  for (std::size_t first = 0, wanted = plan.most_new; first < cells.size() && wanted > 0;) {
    const std::size_t last = first + std::min(wanted, cells.size() - first);
    executor.forEach(last - first, [&](std::size_t i) {
      found[first + i] =
          detectIn(grid.box(cells[first + i]), allowed, plan.threshold_factor, params.frontend);
    });
    for (; first < last; ++first) {
      std::optional<Track>& track = found[first];
      // Neighbouring cells may both have found the corner on their common side.
      if (track && grid.hasRoomAt(track->warp.centre) && passesGradient(*track, params.gates, next_id, report) && grid.place(track->warp.centre)) {
        track->id = next_id++;
        --wanted;
      } else {
        track.reset();
        // Staggered, so that the cells of a blank wall are not all due in the same image.
        resting_until_[cells[first]] =
            images_ + kImagesOfRest + (cells[first] + images_) % kImagesOfRest;
      }
    }
  }
  add(found, TrackFate::kDetected, report);
}

void CameraTracker::add(std::span<std::optional<Track>> tracks, TrackFate fate,
                        CameraReport& report) {
  const std::ptrdiff_t known = std::ssize(tracks_);
  const std::ptrdiff_t reported = std::ssize(report.tracks);
  for (std::optional<Track>& track : tracks) {
    if (!track) continue;
    report.tracks.push_back({track->id, 0, track->warp.centre, track->warp.centre, fate});
    tracks_.push_back(std::move(*track));
  }
  std::ranges::inplace_merge(tracks_, tracks_.begin() + known, {}, &Track::id);
  std::ranges::inplace_merge(report.tracks, report.tracks.begin() + reported, {}, &TrackReport::id);
}

void CameraTracker::absorb(const TrackFeedback& feedback, CameraReport& report) {
  const auto track = std::ranges::lower_bound(tracks_, feedback.id, {}, &Track::id);
  if (track == tracks_.end() || track->id != feedback.id) return;
  if (feedback.inverse_range) track->inverse_range = feedback.inverse_range;
  if (!feedback.outlier && feedback.hold == TrackHold::kNone) return;
  TrackReport& outcome = *std::ranges::lower_bound(report.tracks, feedback.id, {}, &TrackReport::id);
  outcome.hold = feedback.hold;
  if (!feedback.outlier) return;
  tracks_.erase(track);
  outcome.fate = feedback.reason;
}

}  // namespace boresight
