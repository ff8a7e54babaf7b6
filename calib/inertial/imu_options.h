#pragma once

namespace boresight {

/// What a camera-IMU calibration finds only on request.
struct ImuOptions {
  bool imu_intrinsics = false;  ///< The IMU's scale and misalignment.
  bool lenses = false;
};

}  // namespace boresight
