#include "estimator/frontend/pyramid.h"

#include <algorithm>

namespace boresight {
namespace {

constexpr int kSmallestSide = 24;
constexpr float kBlackCounts = 24576.0F;

Image stretched(const Image& image) {
  const GreyRange range = greyRange(image);
  const float gain = 255.0F * Pyramid::kCountsPerGreyLevel / (range.white - range.black);
  const float offset = kBlackCounts + 0.5F - gain * range.black;
  Image result(image.width, image.height, 16);
  std::ranges::transform(image.pixels, result.pixels.begin(), [=](std::uint16_t value) {
    return static_cast<std::uint16_t>(
        std::min(std::max(gain * static_cast<float>(value) + offset, 0.0F), 65535.0F));
  });
  return result;
}

/// Blurs by [1 4 6 4 1] / 16 both ways, repeating the border, and keeps every other pixel.
Image halved(const Image& image) {
  const int width = image.width;
  Image result((width + 1) / 2, (image.height + 1) / 2, 16);
  std::vector<std::uint32_t> padded(width + 4);
  std::uint32_t* sums = padded.data() + 2;
  for (int y = 0; y < result.height; ++y) {
    const auto row = [&](int offset) {
      return image.row(std::clamp(2 * y + offset, 0, image.height - 1));
    };
    const std::uint16_t* a = row(-2);
    const std::uint16_t* b = row(-1);
    const std::uint16_t* c = row(0);
    const std::uint16_t* d = row(1);
    const std::uint16_t* e = row(2);
    for (int x = 0; x < width; ++x) sums[x] = a[x] + e[x] + 4U * (b[x] + d[x]) + 6U * c[x];
    sums[-2] = sums[-1] = sums[0];
    sums[width] = sums[width + 1] = sums[width - 1];
    std::uint16_t* out = result.row(y);
    for (std::ptrdiff_t x = 0; x < (width + 1) / 2; ++x) {
      const std::uint32_t* s = sums + 2 * x;
      out[x] =
          static_cast<std::uint16_t>((s[-2] + s[2] + 4U * (s[-1] + s[1]) + 6U * s[0] + 128U) >> 8U);
    }
  }
  return result;
}

}  // namespace

Pyramid::Pyramid(const Image& image, int levels) {
  levels_.push_back(stretched(image));
  while (topLevel() + 1 < levels &&
         std::min(levels_.back().width, levels_.back().height) >= 2 * kSmallestSide) {
    levels_.push_back(halved(levels_.back()));
  }
}

}  // namespace boresight
