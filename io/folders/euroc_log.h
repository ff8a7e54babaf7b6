#pragma once

#include <filesystem>
#include <memory>

#include "io/log/log.h"

namespace boresight {

/// Opens a folder in the EuRoC (ASL) layout, with or without its mav0 level.
[[nodiscard]] std::shared_ptr<const Log> openEurocLog(const std::filesystem::path& folder);

/// Whether the folder has that layout's tables, rather than pictures alone.
[[nodiscard]] bool isEurocLog(const std::filesystem::path& folder);

}  // namespace boresight
