#include "estimator/pixels/patch.h"

#include <Eigen/LU>

#include "estimator/pixels/kernels.h"

namespace boresight {
namespace {

constexpr int kMostAlignSteps = 10;
/// Regularises rotation and stretch where the texture barely constrains them, as on a round blob.
constexpr float kShapeDamping = 0.3F;

template <int Side>
Eigen::Matrix<float, Side * Side, 1> sampleSquare(const Image& image, const Warp& warp) {
  static_assert(Side == 8 || Side == 12);
  Eigen::Matrix<float, Side * Side, 1> values;
  (Side == 8 ? pixelKernels().sample_8 : pixelKernels().sample_12)(image, warp, values.data());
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
  Eigen::Matrix<float, Side + 2, Side + 2> wide;
  (Side == 8 ? pixelKernels().sample_upright_10 : pixelKernels().sample_upright_14)(image, {centre},
                                                                                    wide.data());
  const auto shifted = [&](int dx, int dy) {
    return wide.template block<Side, Side>(1 + dx, 1 + dy);
  };
  using Square = Eigen::Map<Eigen::Matrix<float, Side, Side>>;
  Square(values_.data()) = shifted(0, 0);
  const float factor = 0.5F * standardise(values_);

  Eigen::Matrix<float, Side * Side, Freedom> descent;
  Square(descent.col(0).data()) = factor * (shifted(1, 0) - shifted(-1, 0));
  Square(descent.col(1).data()) = factor * (shifted(0, 1) - shifted(0, -1));
  const Eigen::Map<const Values> x(kPatchOffsets<Side>.x.data());
  const Eigen::Map<const Values> y(kPatchOffsets<Side>.y.data());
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
