#pragma once

#include <filesystem>
#include <memory>

#include "core/base/progress.h"
#include "io/log/log.h"

namespace boresight {

/// By content.
[[nodiscard]] bool isDataFlashFile(const std::filesystem::path& file);

/// An ArduPilot log. Its IMUs have the autopilot's axes: forward, right and down.
[[nodiscard]] std::shared_ptr<const Log> openDataFlash(const std::filesystem::path& file,
                                                       const Progress& progress);

}  // namespace boresight
