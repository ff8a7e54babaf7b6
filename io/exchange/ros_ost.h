#pragma once

#include <filesystem>

#include "io/exchange/camera_info.h"

// The ost.txt of ROS's camera_calibration, and the .ini files of the same layout.
namespace boresight {

/// By content.
[[nodiscard]] bool isOstFile(const std::filesystem::path& file);

/// One camera, or the two of a pair.
[[nodiscard]] std::vector<CameraInfo> readOstFile(const std::filesystem::path& file,
                                                  Findings& notices);

}  // namespace boresight
