#pragma once

#include <filesystem>
#include <span>

#include "io/exchange/camera_info.h"

// Picks the reader of a calibration file by its content.
namespace boresight {

/// Reads the first of `files`, and takes it off them. The next is taken too if it is the other half
/// of the same calibration. Throws an Error for a file that is no calibration.
[[nodiscard]] Rig takeCalibrationFile(std::span<const std::filesystem::path>& files,
                                      Findings& notices);

/// The cameras in one of ROS's files; none for any other file. They are not yet a rig, since it
/// takes both files of a pair to place them.
[[nodiscard]] std::vector<CameraInfo> readRosCameraFile(const std::filesystem::path& file,
                                                        Findings& notices);

}  // namespace boresight
