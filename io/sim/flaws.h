#pragma once

#include <cstdint>
#include <limits>
#include <string_view>

#include "core/base/names.h"
#include "core/base/random.h"

namespace boresight {

/// What an ordinary rig and its surroundings have wrong, beyond what its rig file states.
enum class RigFlaw : std::uint8_t {
  kRollingShutter,
  kVignetting,
  kDistortion,
  kMovingObjects,
  kCameraVibration,
  kImuScale,
  kImuSaturation,
  kClockOffset,
  kClockDrift,
  kStampJitter,
};
inline constexpr EnumNames<RigFlaw, 10> kRigFlawNames{
    {"rolling_shutter", "vignetting", "distortion", "moving_objects", "camera_vibration",
     "imu_scale", "imu_saturation", "clock_offset", "clock_drift", "stamp_jitter"}};
inline constexpr std::array kRigFlaws{RigFlaw::kRollingShutter,  RigFlaw::kVignetting,
                                      RigFlaw::kDistortion,      RigFlaw::kMovingObjects,
                                      RigFlaw::kCameraVibration, RigFlaw::kImuScale,
                                      RigFlaw::kImuSaturation,   RigFlaw::kClockOffset,
                                      RigFlaw::kClockDrift,      RigFlaw::kStampJitter};

/// One line for a list of the flaws, with the size that FlawSizes::add gives it.
[[nodiscard]] std::string_view describeFlaw(RigFlaw flaw);

/// Each flaw has random numbers of its own, so it is the same alone as among the others.
[[nodiscard]] Random flawRandom(std::uint64_t seed, RigFlaw flaw, std::uint64_t stream = 0);

/// A value that the seed draws uniformly from mean - spread to mean + spread.
struct SeededValue {
  double mean = 0.0;
  double spread = 0.0;
  bool either_sign = false;

  [[nodiscard]] double draw(Random random) const;
};

/// How large each flaw is; by default there is none. Nothing here depends on the seed, the rig or
/// the duration, so those may be set before or after.
struct FlawSizes {
  /// The true readouts of the cameras whose rig states a global shutter.
  double visual_readout_s = 0.0;
  double thermal_readout_s = 0.0;

  double vignetting = 0.0;  ///< The share of the light that is lost in the image's corners.
  double gamma = 1.0;       ///< A visual camera's values grow as light^(1 / gamma).
  /// How far outwards each true lens puts what its calibration puts in the image's corner.
  SeededValue distortion_px = {};
  bool moving_objects = false;
  /// The RMS angle about each axis by which the cameras' common mount shakes against the body.
  double camera_vibration_rad = 0.0;

  /// The standard deviations of each IMU axis's gain, and of its misalignment towards each other
  /// axis.
  double imu_scale = 0.0;
  double imu_misalignment_rad = 0.0;
  double gyro_range_rad_s = std::numeric_limits<double>::infinity();
  double accel_range_m_s2 = std::numeric_limits<double>::infinity();
  SeededValue shock_m_s2 = {};  ///< The peak of each shock, before the IMU's low-pass filter.

  /// Each camera's true time offset exceeds its rig's by clock_offset_s + clock_drift * time.
  SeededValue clock_offset_s = {};
  SeededValue clock_drift = {};
  double stamp_jitter_s = 0.0;  ///< The standard deviation of a stamp about its exposure.

  /// Gives that flaw the size that it has on an ordinary hobby rig.
  void add(RigFlaw flaw);
};

}  // namespace boresight
