#include "workbench/batch/batch_statistics.h"

#include "core/base/random.h"
#include "core/base/statistics.h"
#include "workbench/batch/batch_costs.h"
#include "workbench/metrics/alignment.h"

namespace boresight {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr std::size_t kNoiseDraws = 16;

}  // namespace

// For white noise z, the solution moves by d = (J'J)^-1 J'z, and z - J d is left in the residuals.
// The mean of that remainder's square is each row's redundancy (after Hutchinson).
BatchStatistics::BatchStatistics(Batch& batch, const Executor& executor)
    : batch_(&batch), executor_(&executor), linear_(BatchProblem(batch, {}).linearise()) {
  const auto& jacobian = linear_.jacobian;
  if (jacobian.rows() == 0) return;
  factor_.compute(Eigen::SparseMatrix<double>(jacobian.transpose()) *
                  Eigen::SparseMatrix<double>(jacobian));
  valid_ = factor_.info() == Eigen::Success && factor_.vectorD().minCoeff() > 0.0;
  if (!valid_) return;
  samples_.resize(jacobian.cols(), kNoiseDraws);
  MatrixXd left(jacobian.rows(), kNoiseDraws);
  executor.forEach(kNoiseDraws, [&](std::size_t draw) {
    Random random(1, draw);
    VectorXd noise(jacobian.rows());
    for (double& value : noise) value = random.uniform() < 0.5 ? -1.0 : 1.0;
    const auto column = static_cast<Index>(draw);
    samples_.col(column) = factor_.solve(VectorXd(jacobian.transpose() * noise));
    left.col(column) = noise - jacobian * samples_.col(column);
  });
  redundancy_ = left.rowwise().squaredNorm() / kNoiseDraws;
}

Vector2d BatchStatistics::sumsOf(BatchNoise noise) const {
  // A few degrees of freedom at the assumed variance steady a noise that hardly shows.
  double squares = 2.0;
  double redundancy = 2.0;
  for (Index i = 0; i < redundancy_.size(); ++i) {
    if (linear_.rows[i].noise != noise) continue;
    squares += square(linear_.residuals[i]);
    redundancy += redundancy_[i];
  }
  return {squares, redundancy};
}

double BatchStatistics::varianceFactor(BatchNoise noise) const {
  const Vector2d sums = sumsOf(noise);
  return sums[0] / sums[1];
}

std::vector<double> BatchStatistics::pathErrors() const {
  // The draws are scaled down, so that the alignment is linear too.
  constexpr double kSmall = 1e-3;
  std::vector<double> errors;
  for (std::size_t flight = 0; flight < batch_->flights.size(); ++flight) {
    double squares = 0.0;
    double count = 0.0;
    for (Index draw = 0; draw < samples_.cols(); ++draw) {
      std::vector<PosePair> pairs;
      for (Index i = 0; i < std::ssize(batch_->frames); ++i) {
        const BatchFrame& frame = batch_->frames[i];
        if (frame.flight != flight) continue;
        const Vector6d step =
            samples_.block<6, 1>(linear_.first_pose + (6 + kMotionSize) * i, draw);
        const Pose& pose = frame.state.world_from_body;
        pairs.push_back({frame.time, moved(pose, kSmall * step), pose});
      }
      if (pairs.size() < 3) continue;
      const Similarity fit = align(pairs, Alignment::kSe3);
      for (const PosePair& pair : pairs)
        squares += ((fit * pair.estimate).translation - pair.reference.translation).squaredNorm();
      count += static_cast<double>(pairs.size());
    }
    errors.push_back(std::sqrt(squares / count) / kSmall);
  }
  return errors;
}

BatchStatistics::Uncertainty BatchStatistics::uncertainty() const {
  const Index unknowns = linear_.jacobian.cols();
  MatrixXd inverse_columns(unknowns, linear_.calibration_size);
  executor_->forEach(static_cast<std::size_t>(inverse_columns.cols()), [&](std::size_t number) {
    const auto i = static_cast<Index>(number);
    inverse_columns.col(i) =
        factor_.solve(VectorXd(VectorXd::Unit(unknowns, unknowns - inverse_columns.cols() + i)));
  });
  Uncertainty result{robustCovariance(*batch_, linear_, inverse_columns, *executor_), pathErrors()};
  for (double& error_m : result.path_m) error_m *= result.widening;
  result.noise_shares << sumsOf(BatchNoise::kGyro)[1], sumsOf(BatchNoise::kAccel)[1];
  result.noise_shares = result.widening * (2.0 * result.noise_shares).cwiseSqrt().cwiseInverse();
  return result;
}

}  // namespace boresight
