#pragma once

#include <string>

#include "core/rig/rig.h"
#include "core/text/yaml.h"

// The sensor.yaml of a EuRoC folder. A camera may add our `modality`, `time_offset_s` and
// `readout_s`.
namespace boresight {

/// A file of this name beside the sensors' folders marks a log as simulated.
inline constexpr const char* kSimulatedMarker = "SIMULATED.txt";

/// body_from_sensor
[[nodiscard]] Pose readEurocPose(const YamlValue& sensor);
/// Without a name, which is the folder's.
[[nodiscard]] Camera readEurocCamera(const YamlValue& sensor);
[[nodiscard]] Imu readEurocImu(const YamlValue& sensor);

[[nodiscard]] std::string formatEurocCamera(const Camera& camera, double rate_hz);
[[nodiscard]] std::string formatEurocImu(const Imu& imu);

}  // namespace boresight
