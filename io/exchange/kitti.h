#pragma once

#include <filesystem>

#include "core/rig/rig.h"
#include "io/report/finding.h"

namespace boresight {

/// By content: an odometry sequence's calib.txt, or one of the three files of a day of raw data.
[[nodiscard]] bool isKittiCalibration(const std::filesystem::path& file);

/// Either kind. The other files of a day are looked for beside the one that is named.
[[nodiscard]] Rig readKittiCalibration(const std::filesystem::path& file, Findings& notices);

/// The cameras image_0 and so on of a calib.txt, in the frame of the first. It does not hold their
/// size.
[[nodiscard]] std::vector<Camera> readKittiOdometry(const std::filesystem::path& file);

}  // namespace boresight
