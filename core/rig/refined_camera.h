#pragma once

#include "core/rig/rig.h"

namespace boresight {

/// A camera's calibration as a flight has refined it so far. The values are whole, not changes.
struct RefinedCamera {
  double time_offset_s = 0.0;  ///< t_imu = t_camera + offset, at the middle row.
  double readout_s = 0.0;
  Pose body_from_camera;
  Vector2d focal_px = Vector2d::Zero();
  Vector2d principal_point_px = Vector2d::Zero();
  PerCameraValue<double> deviation;
  /// The motion has determined the value. Any other is held by its prior, and has not been checked.
  PerCameraValue<bool> observed;
  /// The value lies well beyond the rig's prior.
  PerCameraValue<bool> moved;
};

/// How far a value lies from the camera's own, in the unit of its deviation. It has a sign for the
/// time offset, the readout and the focal length, and is a distance for the others.
[[nodiscard]] double changeOf(CameraValue value, const Camera& camera,
                              const RefinedCamera& refined);

/// The camera with the refined values, and the flight as their source. If nothing was observed, it
/// comes back as it is.
[[nodiscard]] Camera withRefinement(Camera camera, const RefinedCamera& refined);

}  // namespace boresight
