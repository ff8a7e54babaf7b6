#include "core/rig/shared_view.h"

#include <algorithm>
#include <cmath>

namespace boresight {
namespace {

constexpr int kDepths = 4;

/// Even steps of inverse depth are nearly even steps along the epipolar curve.
double depthAt(const DepthRange& depths, double share) {
  return 1.0 / std::lerp(1.0 / depths.near_m, 1.0 / depths.far_m, share);
}

}  // namespace

SharedView::SharedView(const Camera& camera, const Camera& other, const DepthRange& depths)
    : width_(camera.width), height_(camera.height), cells_(std::size_t{kCells} * kCells, false) {
  if (!camera.lens) return;
  const Pose other_from_camera = other.body_from_camera.inverse() * camera.body_from_camera;
  for (int i = 0; i < kCells * kCells; ++i) {
    const Box cell = cellBox(i % kCells, i / kCells);
    const std::optional<Vector3d> bearing =
        camera.lens->unproject({cell.x + 0.5 * (cell.width - 1), cell.y + 0.5 * (cell.height - 1)});
    for (int step = 0; bearing && step < kDepths; ++step) {
      if (!other.see(other_from_camera * (*bearing * depthAt(depths, step / (kDepths - 1.0)))))
        continue;
      cells_[i] = true;
      share_ += 1.0 / (kCells * kCells * kDepths);
    }
  }
}

Box SharedView::cellBox(int column, int row) const {
  const int x = column * width_ / kCells;
  const int y = row * height_ / kCells;
  return {x, y, (column + 1) * width_ / kCells - x, (row + 1) * height_ / kCells - y};
}

bool SharedView::covers(int column, int row) const {
  return column >= 0 && column < kCells && row >= 0 && row < kCells &&
         cells_[row * kCells + column];
}

Box SharedView::bounds() const {
  Box result;
  for (int i = 0; i < kCells * kCells; ++i) {
    if (cells_[i]) result = result.united(cellBox(i % kCells, i / kCells));
  }
  return result;
}

bool SharedView::touches(const Box& box) const {
  for (int i = 0; i < kCells * kCells; ++i) {
    if (cells_[i] && !box.intersected(cellBox(i % kCells, i / kCells)).empty()) return true;
  }
  return false;
}

std::vector<EpipolarPoint> epipolarCurve(const Camera& camera, const Vector2d& pixel,
                                         const Camera& other, const DepthRange& depths) {
  constexpr int kSteps = 32;
  std::vector<EpipolarPoint> curve;
  const std::optional<Vector3d> bearing =
      camera.lens && other.lens ? camera.lens->unproject(pixel) : std::nullopt;
  const Pose other_from_camera = other.body_from_camera.inverse() * camera.body_from_camera;
  for (int step = 0; bearing && step <= kSteps; ++step) {
    const double depth_m = depthAt(depths, 1.0 * step / kSteps);
    if (const std::optional<Vector2d> seen =
            other.lens->project(other_from_camera * (*bearing * depth_m)))
      curve.push_back({*seen, depth_m});
  }
  return curve;
}

}  // namespace boresight
