#include "estimator/frontend/spread.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace boresight {

std::vector<std::size_t> spreadEvenly(std::span<const ScoredPixel> pixels, const Box& image,
                                      std::size_t most) {
  constexpr float kPerCell = 6.0F;
  const Eigen::Array2f size = Eigen::Array2i(image.width, image.height).cast<float>();
  const float side = std::sqrt(size.prod() * kPerCell / std::max(static_cast<float>(most), 1.0F));
  const Eigen::Array2i shape = (size / side).round().cast<int>().max(1);

  std::vector<std::size_t> order(pixels.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](std::size_t i) { return pixels[i].score; });
  Eigen::ArrayXXi taken = Eigen::ArrayXXi::Zero(shape.x(), shape.y());
  std::vector<int> ranks(pixels.size());
  for (const std::size_t i : order) {
    const Eigen::Array2i cell =
        (pixels[i].pixel.array() / size * shape.cast<float>()).cast<int>().max(0).min(shape - 1);
    ranks[i] = taken(cell.x(), cell.y())++;
  }
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return ranks[i]; });
  order.resize(std::min(most, order.size()));
  return order;
}

}  // namespace boresight
