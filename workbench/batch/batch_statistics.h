#pragma once

#include <Eigen/SparseCholesky>

#include "core/base/executor.h"
#include "workbench/batch/batch_problem.h"
#include "workbench/batch/calibration_covariance.h"

namespace boresight {

/// What the Gaussian about a batch's solution says of its noise and its uncertainty.
class BatchStatistics {
 public:
  BatchStatistics(Batch& batch, const Executor& executor);

  /// False if the normal equations are singular. Nothing else may then be asked.
  [[nodiscard]] bool valid() const { return valid_; }

  /// The variance that a noise shows, over the one that was assumed. A fit hides a part of each
  /// noise, so the squared residuals are compared with their redundancy (Förstner's estimator).
  [[nodiscard]] double varianceFactor(BatchNoise noise) const;

  /// Its covariance is of each camera's block, and then of the IMU's matrices.
  struct Uncertainty : CalibrationCovariance {
    /// For each flight, the expected error of its path after a rigid alignment.
    std::vector<double> path_m;
    /// The relative deviations of the gyroscope's and the accelerometer's noise density.
    Vector2d noise_shares = Vector2d::Zero();
  };
  [[nodiscard]] Uncertainty uncertainty() const;

 private:
  /// The sums of a noise's squared residuals, and of their redundancy.
  [[nodiscard]] Vector2d sumsOf(BatchNoise noise) const;
  [[nodiscard]] std::vector<double> pathErrors() const;

  const Batch* batch_;
  const Executor* executor_;
  BatchLinearisation linear_;
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factor_;
  bool valid_ = false;
  Eigen::MatrixXd samples_;     ///< Each column is a draw of the solution's error.
  Eigen::VectorXd redundancy_;  ///< The share of each residual's noise that the fit leaves.
};

}  // namespace boresight
