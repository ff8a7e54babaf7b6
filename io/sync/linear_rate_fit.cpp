#include "io/sync/linear_rate_fit.h"

#include <numeric>

#include <Eigen/Cholesky>

#include "core/base/statistics.h"
#include "io/sync/offset_search.h"

namespace boresight {

Vector3d LinearRateFit::Entry::gyro(Nanoseconds offset) const {
  // Beyond its ends the signal is held.
  const Nanoseconds span = turn.to - turn.from;
  const Nanoseconds from =
      std::max(rates->first(), std::min(turn.from + offset, rates->last() - span));
  return rates->between(from, from + span).value_or(Vector3d::Zero());
}

void LinearRateFit::add(std::span<const CameraTurn> turns, std::span<const ImuSample> imu) {
  if (imu.size() < 2) return;
  const auto rates = std::make_shared<const MeanRates>(imu);
  for (const CameraTurn& turn : turns) {
    const auto at = [&](Nanoseconds time) {
      return std::ranges::lower_bound(imu, time, {}, &ImuSample::time);
    };
    if (at(turn.to) - at(turn.from) >= 1 && turn.rate.allFinite() && turn.information.allFinite())
      turns_.push_back({turn, rates});
  }
}

std::pair<Matrix3d, double> LinearRateFit::solve(
    Nanoseconds offset, const std::optional<Matrix3d>& camera_from_gyro) const {
  // rate = [matrix, bias] [gyro; 1], by iteratively reweighted least squares.
  std::vector<Eigen::Vector4d> inputs;
  inputs.reserve(turns_.size());
  for (const Entry& entry : turns_) inputs.emplace_back(entry.gyro(offset).homogeneous());
  Eigen::Matrix<double, 3, 4> model;
  model << camera_from_gyro.value_or(Matrix3d::Zero()), Vector3d::Zero();
  const int first_free = camera_from_gyro ? 3 : 0;
  const int unknowns = 3 * (4 - first_free);
  std::vector<double> squares(turns_.size(), 0.0);
  double knee = 1.0;
  for (int iteration = 0; iteration < 4; ++iteration) {
    Eigen::Matrix<double, 12, 12> hessian = Eigen::Matrix<double, 12, 12>::Zero();
    Eigen::Matrix<double, 3, 4> gradient = Eigen::Matrix<double, 3, 4>::Zero();
    for (std::size_t i = 0; i < turns_.size(); ++i) {
      const Matrix3d weight = turns_[i].turn.information / (1.0 + squares[i] / knee);
      gradient += weight * (model * inputs[i] - turns_[i].turn.rate) * inputs[i].transpose();
      for (Eigen::Index row = first_free; row < 4; ++row) {
        for (Eigen::Index column = first_free; column <= row; ++column)
          hessian.block<3, 3>(3 * row, 3 * column) += inputs[i][row] * inputs[i][column] * weight;
      }
    }
    model.reshaped().tail(unknowns) -=
        Eigen::MatrixXd(hessian.bottomRightCorner(unknowns, unknowns))
            .ldlt()
            .solve(gradient.reshaped().tail(unknowns).eval());
    for (std::size_t i = 0; i < turns_.size(); ++i) {
      const Vector3d error = model * inputs[i] - turns_[i].turn.rate;
      squares[i] = error.dot(turns_[i].turn.information * error);
    }
    knee = 4.0 * quantile(squares, 0.7) + 1e-18;
  }
  // The mean of all but the worst twentieth.
  std::ranges::sort(squares);
  const std::size_t kept = squares.size() - squares.size() / 20;
  return {
      model.leftCols<3>(),
      std::accumulate(squares.begin(), squares.begin() + static_cast<std::ptrdiff_t>(kept), 0.0) /
          static_cast<double>(kept)};
}

double LinearRateFit::cameraRateRms() const {
  double information = 0.0;
  for (const Entry& entry : turns_)
    information += entry.turn.information.trace() / (3.0 * static_cast<double>(turns_.size()));
  return turns_.empty() ? 0.0 : std::sqrt(solve(0, Matrix3d::Zero()).second / information);
}

LinearRateFit::Fit LinearRateFit::fit(Nanoseconds offset,
                                      const std::optional<Matrix3d>& camera_from_gyro) const {
  const auto [matrix, left] = solve(offset, camera_from_gyro);
  return {matrix, std::sqrt(left / solve(0, Matrix3d::Zero()).second)};
}

double LinearRateFit::gyroSpread(Nanoseconds offset, const Matrix3d& matrix) const {
  Eigen::Matrix3Xd rates(3, turns_.size());
  for (Eigen::Index i = 0; i < rates.cols(); ++i) rates.col(i) = matrix * turns_[i].gyro(offset);
  return (rates.colwise() - rates.rowwise().mean()).norm() /
         std::sqrt(static_cast<double>(rates.cols()));
}

Nanoseconds LinearRateFit::bestOffset(Nanoseconds centre, Nanoseconds reach, Nanoseconds step,
                                      const std::optional<Matrix3d>& camera_from_gyro) const {
  const OffsetCurve curve =
      scanOffsets({centre - reach, centre + reach, step},
                  [&](Nanoseconds offset) { return -solve(offset, camera_from_gyro).second; });
  const std::vector<Nanoseconds> peaks = highestPeaks(curve, {.threshold = -INFINITY});
  return peaks.empty() ? centre : peaks.front();
}

double LinearRateFit::offsetSigmaS(Nanoseconds offset, const Matrix3d& camera_from_gyro) const {
  constexpr Nanoseconds kProbe = 10 * kMillisecond;
  double information = 0.0;
  for (const Entry& entry : turns_) {
    const Vector3d change = camera_from_gyro *
                            (entry.gyro(offset + kProbe) - entry.gyro(offset - kProbe)) /
                            toSeconds(2 * kProbe);
    information += change.dot(entry.turn.information * change);
  }
  // The same features are tracked over many turns, so the errors of about ten are correlated.
  constexpr double kTurnsAlike = 10.0;
  return std::sqrt(kTurnsAlike * solve(offset, camera_from_gyro).second / (3.0 * information));
}

}  // namespace boresight
