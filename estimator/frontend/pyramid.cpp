#include "estimator/frontend/pyramid.h"

#include <algorithm>
#include <array>
#include <utility>

namespace boresight {
namespace {

constexpr int kSmallestSide = 24;
constexpr int kBlackCounts = 24576;

void reshape(Image& image, int width, int height) {
  if (image.width != width || image.height != height) image = Image(width, height, 16);
}

void stretch(const Image& image, Image& result) {
  reshape(result, image.width, image.height);
  const GreyRange range = greyRange(image);
  const float gain = 255.0F * Pyramid::kCountsPerGreyLevel / (range.white - range.black);
  const float offset = kBlackCounts + 0.5F - gain * range.black;
  std::ranges::transform(image.pixels, result.pixels.begin(), [=](std::uint16_t value) {
    return static_cast<std::uint16_t>(
        std::min(std::max(gain * static_cast<float>(value) + offset, 0.0F), 65535.0F));
  });
}

/// [1 4 6 4 1] / 16, shifted left. It never leaves 16 bits, so a vector holds twice as many pixels;
/// what that rounds away is a hundredth of a grey level.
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

/// Blurs both ways, repeating the border, and keeps every other pixel.
template <int Shift>
void halve(const Image& image, Image& result) {
  const int width = image.width;
  reshape(result, (width + 1) / 2, (image.height + 1) / 2);
  std::vector<std::uint16_t> padded(width + 5);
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

}  // namespace

void Pyramid::assign(std::shared_ptr<const Image> image, int levels) {
  Image& own = base();
  if (image->bit_depth == 8) {
    shared_ = std::move(image);
  } else {
    stretch(*image, own);
  }
  build(levels);
}

Image& Pyramid::base() {
  shared_.reset();
  if (levels_.empty()) levels_.resize(1);
  return levels_[0];
}

void Pyramid::build(int levels) {
  std::size_t count = 1;
  for (int side = std::min(level(0).width, level(0).height);
       std::cmp_less(count, levels) && side >= 2 * kSmallestSide; side = (side + 1) / 2)
    ++count;
  levels_.resize(count);
  for (int i = 0; i < topLevel(); ++i)
    (shiftOf(level(i)) == 0 ? halve<0> : halve<kEightBitShift>)(level(i), levels_[i + 1]);
}

}  // namespace boresight
