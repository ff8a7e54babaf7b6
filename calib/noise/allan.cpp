#include "calib/noise/allan.h"

#include <numeric>

#include <Eigen/Dense>

#include "core/base/statistics.h"

namespace boresight {
namespace {

/// Below this a sensor's own low-pass filter bends the curve.
constexpr double kShortestFittedS = 0.095;

/// Non-negative least squares, by trying every subset of the three columns.
Eigen::Vector3d fitPositive(const Eigen::MatrixX3d& terms, const Eigen::VectorXd& values) {
  Eigen::Vector3d best = Eigen::Vector3d::Zero();
  for (unsigned subset = 1; subset < 8; ++subset) {
    const Eigen::Vector3d used(subset & 1U, subset >> 1U & 1U, subset >> 2U);
    Eigen::Matrix3d normal = used.asDiagonal() * (terms.transpose() * terms) * used.asDiagonal();
    normal.diagonal() += Eigen::Vector3d::Ones() - used;
    const Eigen::Vector3d fit =
        normal.ldlt().solve(used.asDiagonal() * (terms.transpose() * values));
    if (fit.minCoeff() >= 0.0 && (terms * fit - values).norm() < (terms * best - values).norm())
      best = fit;
  }
  return best;
}

}  // namespace

std::vector<AllanPoint> allanDeviation(std::span<const double> values, double period_s) {
  // Subtracting the mean keeps the cumulative sums small, and so precise.
  const double mean =
      std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
  Eigen::ArrayXd sums = Eigen::ArrayXd::Zero(std::ssize(values) + 1);
  for (Eigen::Index i = 0; i < std::ssize(values); ++i) sums[i + 1] = sums[i] + values[i] - mean;
  std::vector<AllanPoint> curve;
  Eigen::Index last = 0;
  for (int tenth = -60; tenth <= 60; ++tenth) {
    const Eigen::Index span = std::llround(std::pow(10.0, 0.1 * tenth) / period_s);
    if (span == last || 5 * span > std::ssize(values)) continue;
    last = span;
    const Eigen::Index count = sums.size() - 2 * span;
    const double squares =
        (sums.tail(count) - 2.0 * sums.segment(span, count) + sums.head(count)).square().mean();
    curve.push_back({period_s * static_cast<double>(span),
                     std::sqrt(0.5 * squares) / static_cast<double>(span)});
  }
  return curve;
}

AllanFit fitAllan(std::span<const AllanPoint> curve, double length_s) {
  while (curve.size() > 3 && curve.front().tau_s < kShortestFittedS) curve = curve.subspan(1);
  Eigen::MatrixX3d terms(curve.size(), 3);
  Eigen::VectorXd variances(curve.size());
  Eigen::VectorXd errors(curve.size());  // Relative errors: sampling error plus 10% for the model.
  for (Eigen::Index i = 0; i < terms.rows(); ++i) {
    terms.row(i) << 1.0 / curve[i].tau_s, 1.0, curve[i].tau_s / 3.0;
    variances[i] = square(curve[i].deviation) + 1e-30;
    errors[i] = std::hypot(std::sqrt(2.0 * curve[i].tau_s / length_s), 0.1);
  }
  // Iteratively reweighted by the previous fit. Weights from the data would favour the points that
  // happen to lie low.
  Eigen::VectorXd expected = variances;
  Eigen::Vector3d fit;
  for (int round = 0; round < 4; ++round) {
    const Eigen::VectorXd weights = expected.cwiseProduct(errors).cwiseInverse();
    fit = fitPositive(weights.asDiagonal() * terms, weights.cwiseProduct(variances));
    expected = (terms * fit).array() + 1e-30;
  }
  AllanFit result{std::sqrt(fit[0]), std::sqrt(fit[1]), std::sqrt(fit[2])};
  // An upper bound on the white noise, used if a hump has made the fit underestimate it.
  const double most_density = std::sqrt(variances.cwiseQuotient(terms.col(0)).minCoeff());
  if (result.density < 0.3 * most_density) result.density = most_density;
  result.misfit = std::exp(
      0.5 *
      std::max(
          (variances.cwiseQuotient(expected).array().log().abs() - 3.0 * errors.array()).maxCoeff(),
          0.0));
  const Eigen::Index end = terms.rows() - 1;
  result.walk_is_bound = fit[2] * terms(end, 2) < 0.5 * expected[end];
  if (result.walk_is_bound) result.walk = std::sqrt(expected[end] / terms(end, 2));
  result.instability =
      std::sqrt(expected.minCoeff() * std::numbers::pi / (2.0 * std::numbers::ln2));
  return result;
}

}  // namespace boresight
