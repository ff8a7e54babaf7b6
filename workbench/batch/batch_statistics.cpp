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
constexpr std::size_t kFlightParts = 12;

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

// With G = J (J'J)^-1 for the calibration's columns, each residual r pulls the calibration by G r.
// Independent residuals would give the covariance G'G. Real ones err together, which shows in how
// far the summed pulls of the flight's parts scatter (a cluster-robust covariance).
BatchStatistics::Uncertainty BatchStatistics::uncertainty() const {
  const auto& jacobian = linear_.jacobian;
  const Index size = linear_.calibration_size;
  MatrixXd formal(size, size);
  MatrixXd pulls = MatrixXd::Zero(size, kFlightParts);
  const auto priors = std::ranges::count(linear_.rows, BatchNoise::kCalibrationPrior,
                                         &BatchLinearisation::Row::noise);
  MatrixXd by_priors(priors, size);
  executor_->forEach(static_cast<std::size_t>(size), [&](std::size_t number) {
    const auto i = static_cast<Index>(number);
    const VectorXd column =
        factor_.solve(VectorXd(VectorXd::Unit(jacobian.cols(), jacobian.cols() - size + i)));
    formal.col(i) = column.tail(size);
    const VectorXd gain = jacobian * column;
    by_priors.col(i) = gain.tail(priors);
    for (Index row = 0; row < gain.size() - priors; ++row) {
      const std::size_t part = linear_.rows[row].frame * kFlightParts / batch_->frames.size();
      pulls(i, static_cast<Index>(part)) += gain[row] * linear_.residuals[row];
    }
  });
  pulls.colwise() -= VectorXd(pulls.rowwise().mean());
  const MatrixXd scattered = pulls * pulls.transpose() * (kFlightParts / (kFlightParts - 2.0));
  const MatrixXd of_priors = by_priors.transpose() * by_priors;
  const MatrixXd of_data = formal - of_priors;
  const double factor =
      std::max(1.0, scattered.diagonal().cwiseQuotient(formal.diagonal()).sum() /
                        of_data.diagonal().cwiseQuotient(formal.diagonal()).sum());
  // Twelve parts give a noisy scatter, so it is averaged with the formal shape at its mean size.
  Uncertainty result{of_priors + 0.5 * (factor * of_data + scattered), std::sqrt(factor),
                     pathErrors()};
  for (double& error_m : result.path_m) error_m *= result.widening;
  result.noise_shares << sumsOf(BatchNoise::kGyro)[1], sumsOf(BatchNoise::kAccel)[1];
  result.noise_shares = result.widening * (2.0 * result.noise_shares).cwiseSqrt().cwiseInverse();
  return result;
}

}  // namespace boresight
