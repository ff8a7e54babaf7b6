#include "estimator/frontend/patch.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include <Eigen/LU>

namespace boresight {
namespace {

constexpr int kMostAlignSteps = 10;
/// Holds back rotation and stretch where the texture hardly shows them, as on a round blob.
constexpr float kShapeDamping = 0.3F;

/// The offsets of a square's pixels from its centre, row by row.
template <int Side>
struct Offsets {
  static constexpr std::size_t kCount = std::size_t{Side} * Side;
  std::array<float, kCount> x{};
  std::array<float, kCount> y{};

  constexpr Offsets() {
    for (std::size_t i = 0; i < kCount; ++i) {
      const std::size_t row = i / Side;
      x[i] = static_cast<float>(i % Side) - 0.5F * (Side - 1);
      y[i] = static_cast<float>(row) - 0.5F * (Side - 1);
    }
  }
};

template <int Side>
constexpr Offsets<Side> kOffsets;

/// Bilinear samples, repeating the image's border.
template <int Side>
Eigen::Matrix<float, Side * Side, 1> sampleSquare(const Image& image, const Warp& warp) {
  static_assert(std::endian::native == std::endian::little,
                "a pair of pixels is loaded as one word");
  constexpr int kCount = Side * Side;
  const int width = image.width;
  const float last_x = static_cast<float>(width - 1) - 0.01F;
  const float last_y = static_cast<float>(image.height - 1) - 0.01F;

  Eigen::Array<float, kCount, 1> across;
  Eigen::Array<float, kCount, 1> down;
  Eigen::Array<int, kCount, 1> index;
  for (int i = 0; i < kCount; ++i) {
    const float dx = kOffsets<Side>.x[i];
    const float dy = kOffsets<Side>.y[i];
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
  Eigen::Matrix<float, kCount, 1> values;
  for (int i = 0; i < kCount; ++i) {
    const float top = blend(upper[i], across[i]);
    values[i] = top + down[i] * (blend(lower[i], across[i]) - top);
  }
  return values;
}

/// Removes offset and gain. Returns the factor applied, or zero if the values are flat.
template <int Count>
float standardise(Eigen::Matrix<float, Count, 1>& values) {
  values.array() -= values.mean();
  const float squares = values.squaredNorm();
  const float factor = squares > 0.01F * Count ? 1.0F / std::sqrt(squares) : 0.0F;
  values *= factor;
  return factor;
}

}  // namespace

template <int Side, int Freedom>
Patch<Side, Freedom>::Patch(const Image& image, const Eigen::Vector2f& centre) {
  const Eigen::Matrix<float, (Side + 2) * (Side + 2), 1> samples =
      sampleSquare<Side + 2>(image, {centre});
  const Eigen::Map<const Eigen::Matrix<float, Side + 2, Side + 2>> wide(samples.data());
  const auto shifted = [&](int dx, int dy) {
    return wide.template block<Side, Side>(1 + dx, 1 + dy);
  };
  using Square = Eigen::Map<Eigen::Matrix<float, Side, Side>>;
  Square(values_.data()) = shifted(0, 0);
  const float factor = 0.5F * standardise(values_);

  Eigen::Matrix<float, Side * Side, Freedom> descent;
  Square(descent.col(0).data()) = factor * (shifted(1, 0) - shifted(-1, 0));
  Square(descent.col(1).data()) = factor * (shifted(0, 1) - shifted(0, -1));
  const Eigen::Map<const Values> x(kOffsets<Side>.x.data());
  const Eigen::Map<const Values> y(kOffsets<Side>.y.data());
  if constexpr (Freedom == 3) {
    descent.col(2) = descent.col(1).cwiseProduct(x) - descent.col(0).cwiseProduct(y);
  } else {
    for (int i = 0; i < 4; ++i) descent.col(2 + i) = descent.col(i % 2).cwiseProduct(i < 2 ? x : y);
  }
  Eigen::Matrix<float, Freedom, Freedom> hessian;
  for (int i = 0; i < Freedom; ++i) {
    descent.col(i).array() -= descent.col(i).mean();
    descent.col(i) -= descent.col(i).dot(values_) * values_;
    for (int j = 0; j <= i; ++j) hessian(i, j) = hessian(j, i) = descent.col(i).dot(descent.col(j));
    hessian(i, i) += i < 2 ? 1e-3F : kShapeDamping;
  }
  step_by_value_ = descent.lazyProduct(hessian.inverse().eval());
  flat_ = factor == 0.0F;
}

template <int Side, int Freedom>
float Patch<Side, Freedom>::correlate(const Image& image, const Warp& warp) const {
  Values seen = sampleSquare<Side>(image, warp);
  standardise(seen);
  return seen.dot(values_);
}

template <int Side, int Freedom>
float Patch<Side, Freedom>::align(const Image& image, Warp& warp, float tolerance_px) const {
  if (flat_) return -1.0F;
  const Eigen::Vector2f start = warp.centre;
  float correlation = -1.0F;
  for (int iteration = 0; iteration < kMostAlignSteps; ++iteration) {
    Values seen = sampleSquare<Side>(image, warp);
    standardise(seen);
    correlation = seen.dot(values_);
    Eigen::Matrix<float, Freedom, 1> step;
    for (int i = 0; i < Freedom; ++i) step[i] = step_by_value_.col(i).dot(seen);
    Eigen::Matrix2f undo;
    if constexpr (Freedom == 3) {
      undo << 1.0F, step[2], -step[2], 1.0F;
      undo /= std::sqrt(1.0F + step[2] * step[2]);
    } else {
      undo = (Eigen::Matrix2f::Identity() + Eigen::Matrix2f(&step[2])).inverse();
    }
    warp.linear *= undo;
    warp.centre -= warp.linear * step.template head<2>();
    if (!((warp.centre - start).squaredNorm() < Side * Side)) return -1.0F;
    // A change of shape counts by how far it moves a typical pixel of the patch.
    const float moved = step.template head<2>().squaredNorm() +
                        0.25F * Side * step.template tail<Freedom - 2>().squaredNorm();
    if (moved < tolerance_px * tolerance_px) break;
  }
  return correlation;
}

template class Patch<8, 3>;
template class Patch<12, 6>;

}  // namespace boresight
