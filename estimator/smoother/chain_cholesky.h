#pragma once

#include <vector>

#include "estimator/report.h"
#include "estimator/smoother/normal_equations.h"

namespace boresight {

/// Solves a window's system exactly. A frame's velocity, biases and shake are tied only to the
/// frames next to it and to the gyroscope's gains, and the first frame's to the prior. Eliminated
/// first, from the newest back, they leave a dense system of less than half the size.
class ChainCholesky {
 public:
  /// False if the system is not positive definite.
  [[nodiscard]] bool solve(const NormalEquations& system, std::size_t frames,
                           Eigen::VectorXd& step);

  /// Of the newest frame's turn and shift, in the system last solved.
  [[nodiscard]] PoseCovariance newestCovariance() const;
  /// Of the calibration, with the newest frame's turn and shift as further rows.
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
    /// Unless the calibration is held, or `to_dense` covers it, as the first frame's does.
    Eigen::Matrix<double, kGyroGainsSize, kLinkSize> to_gains;
    LinkVector gradient;
  };

  void gatherDense(const NormalEquations& system);
  [[nodiscard]] bool eliminate(const NormalEquations& system, std::size_t frame);

  Unknowns<kPoseSize> layout_;
  std::vector<Link> links_;
  Eigen::MatrixXd dense_;
  Eigen::VectorXd dense_step_;  ///< Until it is solved for, the gradient.
};

}  // namespace boresight
