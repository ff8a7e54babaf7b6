#pragma once

#include <string>

#include "core/rig/rig.h"
#include "core/text/yaml.h"

// Fields that rig.yaml shares with other tools' calibration files, and their valid ranges.
namespace boresight {

struct NoiseField {
  const char* key;  ///< Kalibr's.
  const char* label;
  double ImuNoise::* member;
  const char* unit;
};

inline constexpr std::array<NoiseField, 4> kNoiseFields{{
    {"gyroscope_noise_density", "Gyroscope noise", &ImuNoise::gyro, "rad/s/sqrt(Hz)"},
    {"gyroscope_random_walk", "Gyroscope bias walk", &ImuNoise::gyro_walk, "rad/s^2/sqrt(Hz)"},
    {"accelerometer_noise_density", "Accelerometer noise", &ImuNoise::accel, "m/s^2/sqrt(Hz)"},
    {"accelerometer_random_walk", "Accelerometer bias walk", &ImuNoise::accel_walk,
     "m/s^3/sqrt(Hz)"},
}};
inline constexpr double kLeastNoise = 1e-10;
inline constexpr double kMostNoise = 10.0;
inline constexpr double kSlowestRateHz = 0.1;
inline constexpr double kFastestRateHz = 1e5;

/// [width, height]
void readResolution(const YamlValue& value, Camera& camera);
/// In seconds.
[[nodiscard]] Nanoseconds readTimeOffset(const YamlValue& value);
/// In seconds. `per_unit` is the readout time for a value of 1, as when a file gives a row's delay.
[[nodiscard]] double readReadout(const YamlValue& value, double per_unit = 1.0);
/// As the two above, for another tool's file: they set the camera's value, and mark it as imported.
void importTimeOffset(const YamlValue& value, Camera& camera);
void importReadout(const YamlValue& value, double per_unit, Camera& camera);
[[nodiscard]] double readRate(const YamlValue& value);

/// A 4x4 matrix, or a map of three `rows` that holds its top.
[[nodiscard]] Pose readTransform(const YamlValue& value);

[[nodiscard]] Matrix3d readMatrix3(const YamlValue& value);
[[nodiscard]] Quaterniond readRotation(const YamlValue& value);
/// Refuses, at `value`, a matrix that is no IMU's scale and misalignment.
void checkImuMatrix(const Matrix3d& matrix, const YamlValue& value);

/// The four densities of a map, under Kalibr's names.
[[nodiscard]] ImuNoise readImuNoise(const YamlValue& map);
[[nodiscard]] std::vector<std::string> imuNoiseKeys();
[[nodiscard]] std::string formatImuNoise(const ImuNoise& noise, const std::string& indent);

}  // namespace boresight
