#include "io/sim/shutter.h"

#include <algorithm>

namespace boresight {

SimulatedShutter::SimulatedShutter(const Camera& camera, Path world_from_camera, double time_s)
    : camera_(&camera),
      world_from_camera_(std::move(world_from_camera)),
      time_s_(time_s),
      middle_(world_from_camera_(time_s)) {}

// The iteration row = project(poseOf(row)).y contracts by the ratio of the point's speed down the
// image to the shutter's.
std::optional<Vector2d> SimulatedShutter::see(const Pose& world_from_frame,
                                              const Vector3d& point) const {
  constexpr int kMostSteps = 100;
  constexpr double kSettledPx = 1e-7;
  double row = 0.5 * (camera_->height - 1);
  for (int step = 0; step < kMostSteps; ++step) {
    const Vector3d in_camera = (poseOf(row).inverse() * world_from_frame) * point;
    if (!rolls()) return camera_->see(in_camera);
    const std::optional<Vector2d> pixel = camera_->lens.value().project(in_camera);
    if (!pixel) return std::nullopt;
    const double next = std::clamp(pixel->y(), -1.0, 1.0 * camera_->height);
    if (std::abs(next - row) < kSettledPx) return camera_->see(in_camera);
    row = next;
  }
  return std::nullopt;
}

}  // namespace boresight
