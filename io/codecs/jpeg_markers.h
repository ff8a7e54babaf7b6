#pragma once

#include <optional>
#include <string_view>

// What a JPEG file says beside its pixels.
namespace boresight {

/// Whether every pixel is right although libjpeg gave that warning for the file.
[[nodiscard]] bool isHarmlessJpegWarning(std::string_view warning, std::string_view file);

/// Exif's orientation, from 1 (show it as it is stored) to 8, if the file has one. `head` is the
/// start of a JPEG or a TIFF file.
[[nodiscard]] std::optional<int> exifOrientation(std::string_view head);

}  // namespace boresight
