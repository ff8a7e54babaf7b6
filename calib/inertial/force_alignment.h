#pragma once

#include "calib/inertial/board_track.h"

namespace boresight {

/// A linear fit of the accelerometer to one camera's path.
struct ForceFit {
  Vector3d camera_in_imu = Vector3d::Zero();
  Vector3d gravity = Vector3d::Zero();  ///< In the board's frame.
  double scale = 1.0;  ///< The real board's size over the stated; 1 unless it clearly differs.
};

/// It needs the camera's rotation and time offset. Adds a finding if the accelerometer's axes are
/// not the gyroscope's.
[[nodiscard]] ForceFit alignForces(const BoardTrack& track, const ImuBuffer& imu,
                                   const Vector3d& gyro_bias, Findings& findings);

}  // namespace boresight
