#pragma once

#include <filesystem>

#include "core/rig/rig.h"
#include "io/report/finding.h"

// The factory calibration of a Stereolabs ZED: SN<serial>.conf.
namespace boresight {

/// By content.
[[nodiscard]] bool isZedFile(const std::filesystem::path& file);

/// The raw cameras, with a mode for each resolution. They are at 1280 x 720 if the file has that.
[[nodiscard]] Rig readZedFile(const std::filesystem::path& file, Findings& notices);

}  // namespace boresight
