#include "estimator/frontend/camera_tracker.h"

#include <algorithm>

#include "core/base/statistics.h"
#include "estimator/frontend/cell_grid.h"
#include "estimator/frontend/corners.h"
#include "estimator/frontend/patch_search.h"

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

TrackReport CameraTracker::follow(Track& track, const Pyramid& next,
                                  const CameraPrediction& prediction, double mean_inverse_range,
                                  const Params::Frontend& params) const {
  ++track.age;
  const bool predicted = params.imu_prediction && prediction.now_from_before && camera_->lens;
  const std::optional<Warp> guess =
      predicted ? track.seenFrom(*camera_, *prediction.now_from_before,
                                 track.inverse_range.value_or(mean_inverse_range))
                : Warp{track.warp.centre};
  if (!guess)
    return {track.id, track.age, track.warp.centre, track.warp.centre, TrackFate::kLeftImage};

  const bool precise = predicted && prediction.has_translation && track.inverse_range;
  SearchResult result;
  if (precise)
    result =
        searchPatch(*pyramid_, track.warp.centre, next, *guess, kTopLevelWhenPredicted, params);
  if (result.fate != TrackFate::kTracked && result.fate != TrackFate::kLeftImage) {
    result = searchPatch(*pyramid_, track.warp.centre, next, *guess, params.pyramid_levels, params);
  }
  if (result.fate == TrackFate::kTracked &&
      !track.settle(*camera_, next.level(0), result.warp, params.first_view_patches)) {
    result.fate = TrackFate::kLeftImage;
  }
  return {track.id, track.age, guess->centre,
          result.fate == TrackFate::kTracked ? track.warp.centre : guess->centre, result.fate};
}

void CameraTracker::advance(std::shared_ptr<const Pyramid> next, const CameraPrediction& prediction,
                            const Params::Frontend& params, const Executor& executor,
                            CameraReport& report) {
  if (!pyramid_) tracks_.clear();
  std::vector<double> inverse_ranges;
  for (const Track& track : tracks_) {
    if (track.inverse_range) inverse_ranges.push_back(*track.inverse_range);
  }
  const double typical = median(inverse_ranges);
  report.has_image = true;
  report.tracks.resize(tracks_.size());
  executor.forEach(tracks_.size(), [&](std::size_t i) {
    report.tracks[i] = follow(tracks_[i], *next, prediction, typical, params);
  });

  // Where tracks run together, as when flying backwards, the oldest stay.
  CellGrid grid(*camera_, params.features);
  std::size_t kept = 0;
  for (std::size_t i = 0; i < tracks_.size(); ++i) {
    TrackReport& outcome = report.tracks[i];
    if (outcome.alive() && !grid.place(outcome.position)) outcome.fate = TrackFate::kCrowded;
    if (outcome.alive()) std::swap(tracks_[kept++], tracks_[i]);
  }
  tracks_.resize(kept);
  pyramid_ = std::move(next);
  ++images_;
}

void CameraTracker::detect(const std::optional<Box>& excluded, const Params::Frontend& params,
                           const Executor& executor, TrackId& next_id, CameraReport& report) {
  CellGrid grid(*camera_, params.features);
  for (const Track& track : tracks_) grid.place(track.warp.centre);
  resting_until_.resize(grid.count(), 0);
  report.fast_threshold = static_cast<float>(params.fast_threshold);

  const Image& image = pyramid_->level(0);
  const std::function<bool(const Eigen::Vector2f&)> allowed = [&](const Eigen::Vector2f& pixel) {
    return !(excluded && excluded->contains(pixel.x(), pixel.y())) && grid.hasRoomAt(pixel);
  };
  std::vector<std::size_t> cells;
  for (std::size_t cell = 0; cell < grid.count(); ++cell) {
    if (grid.isEmpty(cell) && images_ >= resting_until_[cell] &&
        !(excluded && excluded->contains(grid.box(cell))))
      cells.push_back(cell);
  }
  std::vector<std::optional<Track>> found(cells.size());
  executor.forEach(cells.size(), [&](std::size_t i) {
    const auto search = [&](double levels) {
      return bestCorner(image, grid.box(cells[i]),
                        static_cast<int>(levels * Pyramid::kCountsPerGreyLevel), allowed);
    };
    std::optional<Eigen::Vector2f> corner = search(params.fast_threshold);
    if (!corner && params.fast_threshold_min < params.fast_threshold)
      corner = search(params.fast_threshold_min);
    if (Track track; corner && track.settle(*camera_, image, {*corner}, params.first_view_patches))
      found[i] = std::move(track);
  });
  for (std::size_t i = 0; i < cells.size(); ++i) {
    // Neighbouring cells may both have found the corner on their common side.
    if (found[i] && grid.hasRoomAt(found[i]->warp.centre) && grid.place(found[i]->warp.centre)) {
      found[i]->id = next_id++;
    } else {
      found[i].reset();
      resting_until_[cells[i]] = images_ + kImagesOfRest;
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
  if (!feedback.outlier) return;
  tracks_.erase(track);
  std::ranges::lower_bound(report.tracks, feedback.id, {}, &TrackReport::id)->fate =
      TrackFate::kOutlier;
}

}  // namespace boresight
