#pragma once

#include <filesystem>
#include <string>

#include "core/image/image.h"

namespace boresight {

/// Decodes a PNG, JPEG, TIFF or PGM file, recognised by content, at its own depth. Colour becomes
/// grey. A damaged file is an Error, never a partly filled picture.
[[nodiscard]] Image readImageFile(const std::filesystem::path& file);

[[nodiscard]] std::string encodePng(const Image& image);

}  // namespace boresight
