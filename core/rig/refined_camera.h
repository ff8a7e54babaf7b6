#pragma once

#include "core/geometry/pose.h"
#include "core/rig/provenance.h"

namespace boresight {

struct Camera;

/// A camera's calibration as a flight has refined it so far. The values are absolute, not
/// corrections.
struct RefinedCamera {
  double time_offset_s = 0.0;  ///< t_imu = t_camera + offset, at the middle row.
  double readout_s = 0.0;
  Pose body_from_camera;
  Vector2d focal_px = Vector2d::Zero();
  Vector2d principal_point_px = Vector2d::Zero();
  PerCameraValue<double> deviation;
  /// The flight has determined the value. Any other has not been checked.
  PerCameraValue<bool> observed;
  /// The value lies well beyond the rig's prior.
  PerCameraValue<bool> moved;
};

/// How far a value lies from the camera's own, in the unit of its deviation. It has a sign for the
/// time offset, the readout and the focal length, and is a distance for the others.
[[nodiscard]] double changeOf(CameraValue value, const Camera& camera,
                              const RefinedCamera& refined);

/// Whether the refined value differs from the camera's own by more than three combined standard
/// deviations.
[[nodiscard]] bool contradicts(CameraValue value, const Camera& camera,
                               const RefinedCamera& refined);

/// Gives the camera that one refined value. If it was observed, the flight becomes its source.
void takeRefined(CameraValue value, const RefinedCamera& refined, Camera& camera);

}  // namespace boresight
