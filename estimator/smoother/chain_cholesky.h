#pragma once

#include <vector>

#include "estimator/report.h"
#include "estimator/smoother/normal_equations.h"

namespace boresight {

/// A direct solver that exploits the window's sparsity. A frame's velocity, biases and shake are
/// coupled only to the adjacent frames and to the gyroscope's gains, and the first frame's also to
/// the prior. Eliminating them first, from the newest frame back, leaves a dense system of less
/// than half the size.
class ChainCholesky {
 public:
  /// False if the system is not positive definite.
  [[nodiscard]] bool solve(const NormalEquations& system, std::size_t frames,
                           Eigen::VectorXd& step);

  /// The marginal covariance of the newest frame's pose, in the system last solved.
  [[nodiscard]] PoseCovariance newestCovariance() const;
  /// The calibration's marginal covariance, with its cross-covariance with the newest pose as six
  /// further rows.
  [[nodiscard]] Eigen::MatrixXd calibrationCovariance() const;

 private:
  static constexpr int kLinkSize = kFrameSize - kPoseSize;
  using LinkMatrix = Eigen::Matrix<double, kLinkSize, kLinkSize>;
  using LinkVector = Eigen::Matrix<double, kLinkSize, 1>;

  /// The Cholesky factor's columns for one frame's velocity, biases and shake.
  struct Link {
    LinkMatrix root;
    LinkMatrix to_earlier;
    Eigen::Matrix<double, Eigen::Dynamic, kLinkSize> to_dense;
    /// Unused if the calibration is held, and for the first frame, whose `to_dense` covers the
    /// gains.
    Eigen::Matrix<double, kGyroGainsSize, kLinkSize> to_gains;
    LinkVector gradient;
  };

  void gatherDense(const NormalEquations& system);
  [[nodiscard]] bool eliminate(const NormalEquations& system, std::size_t frame);

  Unknowns<kPoseSize> layout_;
  std::vector<Link> links_;
  Eigen::MatrixXd dense_;
  Eigen::VectorXd dense_step_;  ///< Holds the gradient until the solve.
};

}  // namespace boresight
