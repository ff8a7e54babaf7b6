#pragma once

#include <optional>
#include <string_view>
#include <vector>

// What a JPEG file says beside its pixels.
namespace boresight {

/// Whether every pixel is right although libjpeg gave that warning for the file.
[[nodiscard]] bool isHarmlessJpegWarning(std::string_view warning, std::string_view file);

/// The contents of the whole APP1 segments that begin with that label, without it.
[[nodiscard]] std::vector<std::string_view> app1Segments(std::string_view head,
                                                         std::string_view label);

/// Exif's orientation, from 1 (show it as it is stored) to 8, if the file has one. `head` is the
/// start of a JPEG or a TIFF file.
[[nodiscard]] std::optional<int> exifOrientation(std::string_view head);

}  // namespace boresight
