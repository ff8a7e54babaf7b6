#pragma once

#include "core/base/executor.h"
#include "workbench/batch/batch_problem.h"

namespace boresight {

struct CalibrationCovariance {
  Eigen::MatrixXd covariance;
  /// The factor by which the flight's parts and the images' regions disagree more than the noise
  /// explains, and by which the deviations were widened.
  double widening = 1.0;
};

/// The calibration's covariance, allowing for residuals that err together. `inverse_columns` are
/// the calibration's columns of (J'J)^-1.
[[nodiscard]] CalibrationCovariance robustCovariance(const Batch& batch,
                                                     const BatchLinearisation& linear,
                                                     const Eigen::MatrixXd& inverse_columns,
                                                     const Executor& executor);

}  // namespace boresight
