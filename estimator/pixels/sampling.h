#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "estimator/pixels/patch.h"

namespace boresight::kernels {

/// The largest coordinate along a side at which a bilinear sample stays inside the image.
inline float lastPlace(int side) { return static_cast<float>(side - 1) - 0.01F; }

template <int Side>
void sampleWarped(const Image& image, const Warp& warp, float* values) {
  static_assert(std::endian::native == std::endian::little,
                "a pair of pixels is loaded as one word");
  constexpr int kCount = Side * Side;
  const int width = image.width;
  const float last_x = lastPlace(width);
  const float last_y = lastPlace(image.height);

  Eigen::Array<float, kCount, 1> across;
  Eigen::Array<float, kCount, 1> down;
  Eigen::Array<int, kCount, 1> index;
  for (int i = 0; i < kCount; ++i) {
    const float dx = kPatchOffsets<Side>.x[i];
    const float dy = kPatchOffsets<Side>.y[i];
    const float x = std::min(
        last_x, std::max(0.0F, warp.centre.x() + warp.linear(0, 0) * dx + warp.linear(0, 1) * dy));
    const float y = std::min(
        last_y, std::max(0.0F, warp.centre.y() + warp.linear(1, 0) * dx + warp.linear(1, 1) * dy));
    const int column = static_cast<int>(x);
    const int row = static_cast<int>(y);
    across[i] = x - static_cast<float>(column);
    down[i] = y - static_cast<float>(row);
    index[i] = row * width + column;
  }
  Eigen::Array<std::uint32_t, kCount, 1> upper;
  Eigen::Array<std::uint32_t, kCount, 1> lower;
  const std::uint16_t* pixels = image.pixels.data();
  for (int i = 0; i < kCount; ++i) {
    std::memcpy(&upper[i], pixels + index[i], sizeof(std::uint32_t));
    std::memcpy(&lower[i], pixels + index[i] + width, sizeof(std::uint32_t));
  }
  const auto blend = [](std::uint32_t pair, float share) {
    const auto left = static_cast<float>(static_cast<int>(pair & 0xFFFFU));
    return left + share * (static_cast<float>(static_cast<int>(pair >> 16U)) - left);
  };
  for (int i = 0; i < kCount; ++i) {
    const float top = blend(upper[i], across[i]);
    values[i] = top + down[i] * (blend(lower[i], across[i]) - top);
  }
}

/// As sampleWarped, for an axis-aligned square. Its rows are contiguous in the image, so they need
/// no gather.
template <int Side>
void sampleUpright(const Image& image, const Warp& warp, float* values) {
  constexpr int kRun = (Side + 3) / 4 * 4;
  constexpr float kHalf = 0.5F * (Side - 1);
  const Eigen::Vector2f first = warp.centre.array() - kHalf;
  if (!(first.x() >= 0.0F && first.y() >= 0.0F && first.x() + kRun < lastPlace(image.width) &&
        first.y() + Side < lastPlace(image.height))) {
    sampleWarped<Side>(image, {warp.centre}, values);
    return;
  }
  // Rounding may make an interpolation weight exactly one. Pixel values are integers, so the result
  // is then exactly the next pixel.
  const Eigen::Vector2i corner = first.cast<int>();
  const auto share = [&](int axis, int step) {
    return warp.centre[axis] + (static_cast<float>(step) - kHalf) -
           static_cast<float>(corner[axis] + step);
  };
  Eigen::Array<float, kRun, 1> across;
  for (int x = 0; x < kRun; ++x) across[x] = share(0, x);
  Eigen::Array<float, kRun, Side + 1> lines;
  for (int y = 0; y <= Side; ++y) {
    const std::uint16_t* row = image.row(corner.y() + y) + corner.x();
#pragma omp simd
    for (int x = 0; x < kRun; ++x) {
      const auto left = static_cast<float>(row[x]);
      lines(x, y) = left + across[x] * (static_cast<float>(row[x + 1]) - left);
    }
  }
  Eigen::Map<Eigen::Array<float, Side, Side>> square(values);
  for (int y = 0; y < Side; ++y) {
    const float down = share(1, y);
    const Eigen::Array<float, kRun, 1> line =
        down == 1.0F ? lines.col(y + 1).eval()
                     : (lines.col(y) + down * (lines.col(y + 1) - lines.col(y))).eval();
    square.col(y) = line.template head<Side>();
  }
}

}  // namespace boresight::kernels
