#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace boresight {

/// The calibration that lies in a log's folder or beside its file, but that its reader does not
/// take: a rig.yaml, or Kalibr's chain with its IMU file. Empty if there is none.
[[nodiscard]] std::vector<std::filesystem::path> findNearbyCalibration(const std::string& location);

}  // namespace boresight
