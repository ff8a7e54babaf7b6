#pragma once

#include <optional>
#include <string>

#include "core/image/image.h"

// FLIR's radiometric JPEG holds the sensor's raw counts beside the picture that a viewer shows.
namespace boresight {

struct FlirCounts {
  int width = 0;
  int height = 0;
  std::string bytes;  ///< A PNG file, or two bytes for each pixel.

  [[nodiscard]] bool isPng() const { return bytes.starts_with("\x89PNG"); }
};

/// Empty for a JPEG without such counts, or with counts in another coding. Throws Malformed if they
/// are damaged. They take at most 256 segments, or 16 MB.
[[nodiscard]] std::optional<FlirCounts> findFlirCounts(std::string_view jpeg);

/// FLIR's cameras write either byte order, whatever their headers say. This keeps the one in which
/// neighbouring pixels are more alike.
void chooseByteOrder(Image& image);

}  // namespace boresight
