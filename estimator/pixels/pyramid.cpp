#include "estimator/pixels/pyramid.h"

#include <algorithm>
#include <utility>

#include "estimator/pixels/kernels.h"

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
  for (int i = 0; i < topLevel(); ++i) {
    reshape(levels_[i + 1], (level(i).width + 1) / 2, (level(i).height + 1) / 2);
    pixelKernels().halve(level(i), levels_[i + 1]);
  }
}

}  // namespace boresight
