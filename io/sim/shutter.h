#pragma once

#include <optional>

#include "core/rig/rig.h"
#include "io/sim/path.h"

namespace boresight {

/// One sharp picture from a moving camera: the time and the pose at which each row is exposed.
class SimulatedShutter {
 public:
  /// The middle row is exposed at `time_s`. It keeps a reference to the camera.
  SimulatedShutter(const Camera& camera, Path world_from_camera, double time_s);

  [[nodiscard]] double timeOf(double row) const {
    return rolls() ? time_s_ + camera_->readout_s * camera_->readoutShare(row) : time_s_;
  }
  /// The row's world_from_camera.
  [[nodiscard]] Pose poseOf(double row) const {
    return rolls() ? world_from_camera_(timeOf(row)) : middle_;
  }

  /// Where the picture shows a point of `frame`: the pixel that it projects to at the time of that
  /// pixel's own row. Empty outside the image, and for a point that outruns the shutter.
  [[nodiscard]] std::optional<Vector2d> see(const Pose& world_from_frame,
                                            const Vector3d& point) const;

 private:
  [[nodiscard]] bool rolls() const { return camera_->readout_s != 0.0; }

  const Camera* camera_;
  Path world_from_camera_;
  double time_s_;
  Pose middle_;
};

}  // namespace boresight
