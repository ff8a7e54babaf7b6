#pragma once

#include <filesystem>

#include "core/rig/rig.h"

namespace boresight {

/// The lens and the size in a camera.txt of DSO and DM-VIO. Its further lines only say how those
/// programs rectify the images.
[[nodiscard]] Camera readDsoCamera(const std::filesystem::path& file);

}  // namespace boresight
