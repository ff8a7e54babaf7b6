#pragma once

#include <optional>

#include "core/base/time.h"
#include "core/geometry/rotation.h"

// Readings of the sensors beside the cameras and the IMU.
namespace boresight {

struct RangeSample {
  Nanoseconds time = 0;
  std::optional<double> range_m;  ///< Empty without an echo.
};

struct PressureSample {
  Nanoseconds time = 0;
  double pressure_pa = 0.0;
};

/// An autopilot's own estimate, in a world whose z is up.
struct AttitudeSample {
  Nanoseconds time = 0;
  Quaterniond world_from_imu = Quaterniond::Identity();
};

struct GnssSample {
  Nanoseconds time = 0;
  bool has_fix = false;
  double latitude_deg = 0.0;
  double longitude_deg = 0.0;
  double altitude_m = 0.0;
  std::optional<Vector3d> velocity = {};  ///< East, north and up, in m/s.
};

}  // namespace boresight
