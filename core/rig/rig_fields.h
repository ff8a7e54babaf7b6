#pragma once

#include <string>

#include "core/rig/rig.h"
#include "core/text/yaml.h"

// Fields that rig.yaml shares with other tools' calibration files, and their valid ranges.
namespace boresight {

/// [width, height]
void readResolution(const YamlValue& value, Camera& camera);
/// In seconds.
[[nodiscard]] Nanoseconds readTimeOffset(const YamlValue& value);
[[nodiscard]] double readRate(const YamlValue& value);

/// A 4x4 matrix: four rows, a list of 16, or a map with that list as its `data`.
[[nodiscard]] Pose readTransform(const YamlValue& value);

/// The four densities of a map, under Kalibr's names.
[[nodiscard]] ImuNoise readImuNoise(const YamlValue& map);
[[nodiscard]] std::vector<std::string> imuNoiseKeys();
[[nodiscard]] std::string formatImuNoise(const ImuNoise& noise, const std::string& indent);

}  // namespace boresight
