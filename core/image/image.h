#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace boresight {

inline constexpr int kLargestImageSide = 16384;

/// A grey image, row by row without padding. Values are the sensor's own at either depth.
struct Image {
  int width = 0;
  int height = 0;
  int bit_depth = 8;  ///< 8 or 16.
  std::vector<std::uint16_t> pixels;

  Image() = default;
  Image(int columns, int rows, int depth)
      : width(columns),
        height(rows),
        bit_depth(depth),
        pixels(static_cast<std::size_t>(columns) * rows) {}

  [[nodiscard]] const std::uint16_t* row(int y) const {
    return pixels.data() + static_cast<std::ptrdiff_t>(y) * width;
  }
  [[nodiscard]] std::uint16_t* row(int y) {
    return pixels.data() + static_cast<std::ptrdiff_t>(y) * width;
  }
  bool operator==(const Image&) const = default;
};

/// The values that count as black and white.
struct GreyRange {
  float black = 0.0F;
  float white = 255.0F;
};

/// The full scale of an 8-bit image. A 16-bit one uses a small and drifting part of its scale, so
/// there it is the 1st to the 99th percentile, and at least 255 counts.
[[nodiscard]] GreyRange greyRange(const Image& image);

}  // namespace boresight
