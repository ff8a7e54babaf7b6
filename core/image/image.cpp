#include "core/image/image.h"

#include "core/base/statistics.h"

namespace boresight {

GreyRange greyRange(const Image& image) {
  if (image.bit_depth == 8) return {};
  constexpr int kStride = 7;
  std::vector<std::uint16_t> samples;
  for (int y = 0; y < image.height; y += kStride) {
    for (int x = 0; x < image.width; x += kStride) samples.push_back(image.row(y)[x]);
  }
  const float low = quantile(samples, 0.01);
  const float high = quantile(samples, 0.99);
  const float widening = 0.5F * std::max(0.0F, 255.0F - (high - low));
  return {low - widening, high + widening};
}

}  // namespace boresight
