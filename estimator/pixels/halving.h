#pragma once

#include <algorithm>
#include <array>

#include "core/base/local_vector.h"
#include "estimator/pixels/pyramid.h"

namespace boresight::kernels {

/// The binomial filter [1 4 6 4 1] / 16, shifted left by `Shift`. The arithmetic stays in 16 bits,
/// so a SIMD vector holds twice as many pixels; the rounding error is a hundredth of a grey level.
template <int Shift>
std::uint16_t blur(std::uint16_t a, std::uint16_t b, std::uint16_t c, std::uint16_t d,
                   std::uint16_t e) {
  if constexpr (Shift == 0) {
    return static_cast<std::uint16_t>((a >> 4) + (e >> 4) + (b >> 2) + (d >> 2) + (c >> 2) +
                                      (c >> 3));
  } else {
    return static_cast<std::uint16_t>((a + e + 4 * (b + d) + 6 * c) << (Shift - 4));
  }
}

template <int Shift>
void halveShifted(const Image& image, Image& result) {
  const int width = image.width;
  LocalVector<std::uint16_t, 4096> padded(width + 5);
  std::uint16_t* line = padded.data() + 2;
  for (int y = 0; y < result.height; ++y) {
    const auto row = [&](int offset) {
      return image.row(std::clamp(2 * y + offset, 0, image.height - 1));
    };
    const std::array rows{row(-2), row(-1), row(0), row(1), row(2)};
    for (int x = 0; x < width; ++x)
      line[x] = blur<Shift>(rows[0][x], rows[1][x], rows[2][x], rows[3][x], rows[4][x]);
    line[-2] = line[-1] = line[0];
    line[width] = line[width + 1] = line[width - 1];
    std::uint16_t* out = result.row(y);
    for (std::ptrdiff_t x = 0; x < (width + 1) / 2; ++x)
      out[x] =
          blur<0>(line[2 * x - 2], line[2 * x - 1], line[2 * x], line[2 * x + 1], line[2 * x + 2]);
  }
}

inline void halve(const Image& image, Image& result) {
  if (Pyramid::shiftOf(image) == 0) {
    halveShifted<0>(image, result);
  } else {
    halveShifted<Pyramid::kEightBitShift>(image, result);
  }
}

}  // namespace boresight::kernels
