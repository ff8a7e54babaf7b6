#pragma once

#include <filesystem>
#include <memory>

#include "io/log/log.h"

// A drive of KITTI's raw data: image_00 to image_03 and oxts, each with a timestamps.txt.
namespace boresight {

[[nodiscard]] bool isKittiRawLog(const std::filesystem::path& folder);

/// The calibration is the day's, in the drive's folder or the one above it.
[[nodiscard]] std::shared_ptr<const Log> openKittiRawLog(const std::filesystem::path& folder);

}  // namespace boresight
