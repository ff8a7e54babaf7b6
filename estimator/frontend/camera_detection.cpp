// How a CameraTracker starts tracks.

#include "estimator/frontend/camera_tracker.h"
#include "estimator/frontend/cell_grid.h"
#include "estimator/frontend/corners.h"
#include "estimator/frontend/patch_search.h"
#include "estimator/frontend/track_gates.h"

namespace boresight {
namespace {

/// A cell without a corner seldom has one in the next image.
constexpr std::size_t kImagesOfRest = 3;

Eigen::Vector2f centreOf(const Box& cell) {
  return Eigen::Vector2i(2 * cell.x + cell.width, 2 * cell.y + cell.height).cast<float>() / 2.0F;
}

}  // namespace

void CameraTracker::restCell(std::size_t cell, const TrackReport& lost) {
  constexpr std::uint32_t kShortLife = 3;
  constexpr std::size_t kImagesAfterFailure = 12;
  if (camera_->modality == Modality::kThermal && cell < resting_until_.size() &&
      (lost.age <= kShortLife || lost.fate == TrackFate::kFixedPattern))
    resting_until_[cell] = images_ + kImagesAfterFailure;
}

Eigen::Vector2f CameraTracker::stepNear(const Eigen::Vector2f& pixel) const {
  const auto nearest = std::ranges::min_element(tracks_, {}, [&](const Track& track) {
    return track.age > 0 ? (track.warp.centre - pixel).squaredNorm() : INFINITY;
  });
  return nearest != tracks_.end() ? nearest->last_step : Eigen::Vector2f::Zero();
}

bool CameraTracker::leavesSoon(const Box& cell) const {
  constexpr float kFewestImages = 10.0F;
  if (camera_->modality != Modality::kThermal) return false;
  const Eigen::Vector2f centre = centreOf(cell);
  // In a fast turn every feature is short-lived, and most of the image must still be searched.
  const float furthest_px = 0.2F * static_cast<float>(std::min(camera_->width, camera_->height));
  return !insideBorder(
      last_.level(0),
      centre + (kFewestImages * stepNear(centre)).cwiseMax(-furthest_px).cwiseMin(furthest_px));
}

std::optional<Track> CameraTracker::detectIn(
    const Box& cell, const std::function<bool(const Eigen::Vector2f&)>& allowed,
    double threshold_factor, const Params::Frontend& params) const {
  constexpr double kHighestLevels = 250.0;
  const Image& image = last_.level(0);
  const int level = std::min(workingLevel(params), last_.topLevel());
  const int scale = 1 << level;
  const auto search = [&](double levels) {
    std::optional<Eigen::Vector2f> corner = bestCorner(
        last_.level(level),
        {cell.x / scale, cell.y / scale, cell.width / scale, cell.height / scale},
        static_cast<int>(std::min(levels * threshold_factor, kHighestLevels) *
                         Pyramid::kCountsPerGreyLevel),
        [&](const Eigen::Vector2f& pixel) { return allowed(static_cast<float>(scale) * pixel); });
    if (corner) *corner *= static_cast<float>(scale);
    return corner;
  };
  std::optional<Eigen::Vector2f> corner = search(params.fast_threshold);
  if (!corner && params.fast_threshold_min < params.fast_threshold)
    corner = search(params.fast_threshold_min);
  if (Track track;
      corner && track.settle(*camera_, image, {*corner}, params.first_view_patches, anchors_))
    return track;
  return std::nullopt;
}

bool CameraTracker::passesGradient(const Track& track, const Params::Gates& params,
                                   TrackId& next_id, CameraReport& report) const {
  const Eigen::Vector2f& pixel = track.warp.centre;
  if (!params.gradient || sobelGradient(last_.level(0), pixel.cast<int>()) >= params.min_gradient)
    return true;
  report.tracks.push_back({next_id++, 0, pixel, pixel, TrackFate::kWeakGradient});
  return false;
}

void CameraTracker::keepCentreFilled(const Params& params, TrackId& next_id, CameraReport& report) {
  const Box centre{2 * camera_->width / 5, 2 * camera_->height / 5, camera_->width / 5,
                   camera_->height / 5};
  if (std::ranges::any_of(tracks_, [&](const Track& track) {
        return centre.contains(track.warp.centre.x(), track.warp.centre.y());
      }))
    return;
  std::optional<Track> track = detectIn(
      centre, [this](const Eigen::Vector2f& pixel) { return !isMasked(pixel); }, 1.0,
      params.frontend);
  if (!track || !passesGradient(*track, params.gates, next_id, report)) return;
  track->id = next_id++;
  add({&track, 1}, TrackFate::kDetected, report);
}

void CameraTracker::detect(const std::optional<Box>& excluded, const DetectionPlan& plan,
                           const Params& params, const Executor& executor, TrackId& next_id,
                           CameraReport& report) {
  report.fast_threshold =
      static_cast<float>(params.frontend.fast_threshold * plan.threshold_factor);
  if (params.stages.frontend != FrontendKind::kPatches) {
    adoptKeypoints(excluded, plan, params, next_id, report);
    return;
  }
  if (plan.most_new > 0) fillCells(excluded, plan, params, executor, next_id, report);
  if (params.gates.centre_feature && !excluded) keepCentreFilled(params, next_id, report);
}

void CameraTracker::fillCells(const std::optional<Box>& excluded, const DetectionPlan& plan,
                              const Params& params, const Executor& executor, TrackId& next_id,
                              CameraReport& report) {
  CellGrid grid(*camera_, params.frontend.features);
  for (const Track& track : tracks_) grid.place(track.warp.centre);
  resting_until_.resize(grid.count(), 0);
  // It is passed on by reference, since a std::function would copy it to the heap in every frame.
  const auto allowed = [&](const Eigen::Vector2f& pixel) {
    return !(excluded && excluded->contains(pixel.x(), pixel.y())) && grid.hasRoomAt(pixel) &&
           !isMasked(pixel);
  };
  LocalVector<std::size_t, kUsualFeatures> cells;
  LocalVector<std::size_t, kUsualFeatures> shared_cells;
  const bool thermal = camera_->modality == Modality::kThermal;
  for (std::size_t cell = 0; cell < grid.count(); ++cell) {
    if ((thermal ? grid.isFull(cell) : !grid.isEmpty(cell)) || images_ < resting_until_[cell] ||
        (excluded && excluded->contains(grid.box(cell))) || leavesSoon(grid.box(cell)) ||
        distrust_.shuns(*camera_, centreOf(grid.box(cell))))
      continue;
    (grid.isEmpty(cell) ? cells : shared_cells).push_back(cell);
  }
  if (cells.size() > plan.most_new) grid.sortByLoneliness(cells);
  // Much of a thermal image is blank. What that leaves of the budget goes to strong corners
  // elsewhere.
  const std::size_t empty_cells = cells.size();
  if (plan.most_new < grid.count())
    cells.insert(cells.end(), shared_cells.begin(), shared_cells.end());
  Params::Frontend choosy = params.frontend;
  choosy.fast_threshold_min = choosy.fast_threshold;

  // Never more cells at once than features are still wanted, so that no search is wasted.
  std::vector<std::optional<Track>>& found = *found_;
  found.assign(cells.size(), std::nullopt);
  for (std::size_t first = 0, wanted = plan.most_new; first < cells.size() && wanted > 0;) {
    const std::size_t last = first + std::min(wanted, cells.size() - first);
    executor.forEach(last - first, [&](std::size_t i) {
      found[first + i] =
          detectIn(grid.box(cells[first + i]), std::cref(allowed), plan.threshold_factor,
                   first + i < empty_cells ? params.frontend : choosy);
    });
    for (; first < last; ++first) {
      std::optional<Track>& track = found[first];
      // Neighbouring cells may both have found the corner on their common side.
      if (track && grid.hasRoomAt(track->warp.centre) &&
          passesGradient(*track, params.gates, next_id, report) && grid.place(track->warp.centre)) {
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

}  // namespace boresight
