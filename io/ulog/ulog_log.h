#pragma once

#include <filesystem>
#include <memory>

#include "core/base/progress.h"
#include "io/log/log.h"

namespace boresight {

/// Goes by the file's content.
[[nodiscard]] bool isUlogFile(const std::filesystem::path& file);

/// A PX4 log. Its IMU keeps the autopilot's axes: forward, right, down.
[[nodiscard]] std::shared_ptr<const Log> openUlog(const std::filesystem::path& file,
                                                  const Progress& progress);

}  // namespace boresight
