#include "estimator/frontend/corner_detection.h"

#include <algorithm>

#include "estimator/frontend/cell_grid.h"
#include "estimator/frontend/corners.h"
#include "estimator/frontend/patch_search.h"

namespace boresight {

namespace {

/// A cell without a corner seldom has one in the next image.
constexpr std::size_t kImagesOfRest = 3;

Eigen::Vector2f centreOf(const Box& cell) {
  return Eigen::Vector2i(2 * cell.x + cell.width, 2 * cell.y + cell.height).cast<float>() / 2.0F;
}

/// Whether a thermal feature found there would be out of sight before it is of any use.
bool leavesSoon(const CameraTracks& state, const Box& cell) {
  constexpr float kFewestImages = 10.0F;
  if (!state.isThermal()) return false;
  const Eigen::Vector2f centre = centreOf(cell);
  // In a fast turn every feature is short-lived, and most of the image must still be searched.
  const float furthest_px =
      0.2F * static_cast<float>(std::min(state.camera->width, state.camera->height));
  return !insideBorder(
      state.last.level(0),
      centre +
          (kFewestImages * state.stepNear(centre)).cwiseMax(-furthest_px).cwiseMin(furthest_px));
}

std::optional<Track> detectIn(const CameraTracks& state, const Box& cell,
                              const std::function<bool(const Eigen::Vector2f&)>& allowed,
                              double threshold_factor, const Params::Frontend& params) {
  constexpr double kHighestLevels = 250.0;
  const Image& image = state.last.level(0);
  const int level = std::min(state.workingLevel(params), state.last.topLevel());
  const int scale = 1 << level;
  const auto search = [&](double levels) {
    std::optional<Eigen::Vector2f> corner = bestCorner(
        state.last.level(level),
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
  if (Track track; corner && track.settle(*state.camera, image, {*corner},
                                          params.first_view_patches, state.anchors))
    return track;
  return std::nullopt;
}

}  // namespace

void keepCentreFilled(CameraTracks& state, const Params& params, TrackId& next_id,
                      CameraReport& report) {
  const Box centre{2 * state.camera->width / 5, 2 * state.camera->height / 5,
                   state.camera->width / 5, state.camera->height / 5};
  if (std::ranges::any_of(state.tracks, [&](const Track& track) {
        return centre.contains(track.warp.centre.x(), track.warp.centre.y());
      }))
    return;
  std::optional<Track> track = detectIn(
      state, centre, [&](const Eigen::Vector2f& pixel) { return !state.isMasked(pixel); }, 1.0,
      params.frontend);
  if (!track || !state.passesGradient(*track, params.gates, next_id, report)) return;
  track->id = next_id++;
  state.add({&track, 1}, TrackFate::kDetected, report);
}

void fillCells(CameraTracks& state, const DetectionRequest& request,
               const TrackingContext& context) {
  const std::optional<Box>& excluded = request.excluded;
  const DetectionPlan& plan = request.plan;
  const Params& params = context.params;
  CellGrid grid(*state.camera, params.frontend.features);
  for (const Track& track : state.tracks) grid.place(track.warp.centre);
  state.resting_until.resize(grid.count(), 0);
  // It is passed on by reference, since a std::function would copy it to the heap in every frame.
  const auto allowed = [&](const Eigen::Vector2f& pixel) {
    return !(excluded && excluded->contains(pixel.x(), pixel.y())) && grid.hasRoomAt(pixel) &&
           !state.isMasked(pixel);
  };
  LocalVector<std::size_t, kUsualFeatures> cells;
  LocalVector<std::size_t, kUsualFeatures> shared_cells;
  const bool thermal = state.isThermal();
  for (std::size_t cell = 0; cell < grid.count(); ++cell) {
    if ((thermal ? grid.isFull(cell) : !grid.isEmpty(cell)) ||
        state.images < state.resting_until[cell] ||
        (excluded && excluded->contains(grid.box(cell))) || leavesSoon(state, grid.box(cell)) ||
        state.outlier_map.excludes(*state.camera, centreOf(grid.box(cell))))
      continue;
    (grid.isEmpty(cell) ? cells : shared_cells).push_back(cell);
  }
  if (cells.size() > plan.most_new) grid.sortFarthestFirst(cells);
  // Much of a thermal image is blank, so the unused budget goes to strong corners in occupied
  // cells.
  const std::size_t empty_cells = cells.size();
  if (plan.most_new < grid.count())
    cells.insert(cells.end(), shared_cells.begin(), shared_cells.end());
  Params::Frontend strict = params.frontend;
  strict.fast_threshold_min = strict.fast_threshold;

  // Each batch searches only as many cells as features are still wanted, so no search is wasted.
  std::vector<std::optional<Track>>& found = *state.found;
  found.assign(cells.size(), std::nullopt);
  for (std::size_t first = 0, wanted = plan.most_new; first < cells.size() && wanted > 0;) {
    const std::size_t last = first + std::min(wanted, cells.size() - first);
    context.executor.forEach(last - first, [&](std::size_t i) {
      found[first + i] =
          detectIn(state, grid.box(cells[first + i]), std::cref(allowed), plan.threshold_factor,
                   first + i < empty_cells ? params.frontend : strict);
    });
    for (; first < last; ++first) {
      std::optional<Track>& track = found[first];
      // Neighbouring cells may both have found the corner on their common side.
      if (track && grid.hasRoomAt(track->warp.centre) &&
          state.passesGradient(*track, params.gates, request.next_id, context.report) &&
          grid.place(track->warp.centre)) {
        track->id = request.next_id++;
        --wanted;
      } else {
        track.reset();
        // Staggered, so that the cells of a blank wall are not all due in the same image.
        state.resting_until[cells[first]] =
            state.images + kImagesOfRest + (cells[first] + state.images) % kImagesOfRest;
      }
    }
  }
  state.add(found, TrackFate::kDetected, context.report);
}

}  // namespace boresight
