#pragma once

#include "io/log/held_streams.h"

// An IMU whose gyroscope and accelerometer are recorded apart, at rates of their own.
namespace boresight {

enum class ImuPart : std::uint8_t { kNeither, kGyroscope, kAccelerometer, kBoth };

/// Which sensors are ever other than zero.
[[nodiscard]] ImuPart partOfImu(std::span<const ImuSample> samples);

/// One IMU at the gyroscope's stamps, with the accelerometer interpolated linearly. The stamps of
/// each must increase. Samples outside the accelerometer's, or within a gap of it, are left out.
[[nodiscard]] GatheredStream joinImuParts(std::span<const ImuSample> gyro,
                                          std::span<const ImuSample> accel);

}  // namespace boresight
