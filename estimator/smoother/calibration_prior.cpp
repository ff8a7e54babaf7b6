#include "estimator/smoother/calibration_prior.h"

#include <algorithm>

#include <Eigen/Cholesky>

#include "core/base/statistics.h"

namespace boresight {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The log Bayes factors above which a slab is switched on, and below which it is switched off
/// again. They are high because real feature errors are correlated in time, which overstates the
/// evidence.
constexpr double kActivateAbove = 8.0;
constexpr double kDeactivateBelow = 4.0;

MatrixXd inverseOf(const MatrixXd& matrix) {
  return matrix.llt().solve(MatrixXd::Identity(matrix.rows(), matrix.cols()));
}

/// A posterior covariance P under a prior of information W has a part P W P due to the prior, and
/// the rest is due to the measurements. This scales only the latter.
MatrixXd withNoiseScaled(const MatrixXd& covariance, const MatrixXd& prior_information,
                         double variance_factor) {
  return variance_factor * covariance +
         (1.0 - variance_factor) * covariance * prior_information * covariance;
}

/// No slab has more than three dimensions.
using SmallMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, 3, 3>;
using SmallVector = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, 3, 1>;

/// The flight's data projected onto one slab: R'A R and b, as defined at reconsidered().
struct Evidence {
  Evidence(const MatrixXd& root, const MatrixXd& all_precision, const VectorXd& all_slope)
      : precision(root.cols(), root.cols()), slope(root.transpose().lazyProduct(all_slope)) {
    // Most of a root's rows are zero.
    precision.setZero();
    for (Index row = 0; row < root.rows(); ++row) {
      if (!root.row(row).isZero(0.0))
        precision += SmallVector(root.transpose().lazyProduct(all_precision.col(row)))
                         .lazyProduct(root.row(row));
    }
  }

  /// The Cholesky factorisation of I + s R'A R.
  [[nodiscard]] Eigen::LLT<SmallMatrix> factors(double s) const {
    return Eigen::LLT<SmallMatrix>(SmallMatrix::Identity(slope.size(), slope.size()) +
                                   s * precision);
  }
  /// The log of the marginal likelihood ratio for adding s R R' to the prior's covariance.
  [[nodiscard]] double logLikelihoodRatio(double s) const {
    if (s == 0.0) return 0.0;
    const Eigen::LLT<SmallMatrix> spread = factors(s);
    return 0.5 * s * SmallVector(spread.matrixL().solve(slope)).squaredNorm() -
           spread.matrixLLT().diagonal().array().log().sum();
  }
  /// Converts the evidence to that under a prior without this slab. False if rounding makes that
  /// impossible.
  [[nodiscard]] bool withdraw() {
    const Eigen::LLT<SmallMatrix> spread = factors(-1.0);
    if (spread.info() != Eigen::Success) return false;
    precision = spread.solve(precision).eval();
    slope = spread.solve(slope).eval();
    return true;
  }

  SmallMatrix precision;
  SmallVector slope;
};

}  // namespace

CalibrationPrior::CalibrationPrior(std::size_t cameras, const CameraCorrection& deviations,
                                   double gain_deviation)
    : spike_covariance_(MatrixXd::Zero(calibrationSize(cameras), calibrationSize(cameras))) {
  spike_covariance_.diagonal() << deviations.cwiseAbs2().replicate(static_cast<Index>(cameras), 1),
      GyroGains::Constant(square(gain_deviation));
  invert();
  widest_information_ = information_;
}

void CalibrationPrior::invert() {
  MatrixXd covariance = spike_covariance_;
  for (const Slab& slab : slabs_) {
    if (slab.active) covariance += slab.root * slab.root.transpose();
  }
  information_ = inverseOf(covariance);
}

CalibrationPrior CalibrationPrior::widest() const {
  CalibrationPrior result = *this;
  for (Slab& slab : result.slabs_) slab.active = true;
  result.invert();
  return result;
}

CalibrationPrior CalibrationPrior::withSlabsOf(const CalibrationPrior& other) const {
  CalibrationPrior result = *this;
  for (std::size_t i = 0; i < slabs_.size(); ++i)
    result.slabs_[i].active = other.slabs_.at(i).active;
  result.invert();
  return result;
}

MatrixXd CalibrationPrior::unaidedErrors(const VectorXd& mean, const MatrixXd& covariance,
                                         double variance_factor) const {
  const MatrixXd information = inverseOf(covariance);
  const MatrixXd unaided = inverseOf(information - information_ + widest_information_);
  const VectorXd shift = unaided * (information * mean) - mean;
  return withNoiseScaled(unaided, widest_information_, variance_factor) + shift * shift.transpose();
}

MatrixXd CalibrationPrior::rescaled(const MatrixXd& covariance, double variance_factor) const {
  return withNoiseScaled(covariance, information_, variance_factor);
}

// With the prior's information W and the posterior (m, P), the flight's data have the precision
// A = W - W P W about the prior's mean, and the slope a = W m. Adding s R R' to the prior's
// covariance, for a number s, multiplies their likelihood by
//   exp(s b' (I + s R'A R)^-1 b / 2) / sqrt(det(I + s R'A R)),  b = R'a   (Tipping and Faul, 2003).
std::optional<CalibrationPrior> CalibrationPrior::reconsidered(const VectorXd& mean,
                                                               const MatrixXd& covariance) const {
  MatrixXd precision = information_ - information_ * covariance * information_;
  VectorXd slope = information_ * mean;
  std::optional<CalibrationPrior> result;
  for (std::size_t round = 0; round < 2 * slabs_.size(); ++round) {
    const std::vector<Slab>& slabs = result ? result->slabs_ : slabs_;
    std::optional<std::size_t> best;
    double best_gain = 0.0;
    for (std::size_t i = 0; i < slabs.size(); ++i) {
      const auto& [root, model_error, active] = slabs[i];
      Evidence evidence(root, precision, slope);
      if (active ? !evidence.withdraw() : evidence.factors(1.0).info() != Eigen::Success) continue;
      const double log_bayes_factor = evidence.logLikelihoodRatio(1.0 + square(model_error)) -
                                      evidence.logLikelihoodRatio(square(model_error));
      const double gain =
          active ? kDeactivateBelow - log_bayes_factor : log_bayes_factor - kActivateAbove;
      if (gain > best_gain) std::tie(best, best_gain) = std::pair(i, gain);
    }
    if (!best) break;

    const Slab& chosen = slabs[*best];
    const double sign = chosen.active ? -1.0 : 1.0;
    const MatrixXd pulled = precision * chosen.root;
    const MatrixXd weighted =
        sign * Evidence(chosen.root, precision, slope).factors(sign).solve(pulled.transpose());
    slope -= weighted.transpose() * (chosen.root.transpose() * slope);
    precision -= pulled * weighted;
    if (!result) result = *this;
    result->slabs_[*best].active = !result->slabs_[*best].active;
  }
  if (result) result->invert();
  return result;
}

}  // namespace boresight
