#pragma once

#include <filesystem>
#include <memory>

#include "io/log/log.h"

// The text layout that DSO and DM-VIO read, and in which TUM-VI has its folder "dso": a times.txt
// and numbered images for each camera, and an imu.txt.
namespace boresight {

[[nodiscard]] bool isDsoLog(const std::filesystem::path& folder);

[[nodiscard]] std::shared_ptr<const Log> openDsoLog(const std::filesystem::path& folder);

}  // namespace boresight
