#pragma once

#include <vector>

#include "core/rig/refined_camera.h"
#include "estimator/report.h"
#include "estimator/smoother/window.h"

namespace boresight {

/// The errors that a flight estimates and compensates, but for which a rig has no field.
struct UnstatedErrors {
  std::vector<FoundError> radial_px;  ///< For each camera; empty while they are unknown.
  FoundError gyro_gain;               ///< The largest of the nine.
};

/// Derives the calibration's uncertainty from a solved window, and decides which values count as
/// observed and which have moved.
class CalibrationVerdict {
 public:
  /// `assumed` is the calibration's covariance under the assumed noise, and `residuals` are the
  /// cameras' so far. `trusted_solves` counts the solves since the start, and is zero while the
  /// sensors contradict each other. The window must outlive this.
  CalibrationVerdict(const Window& window, const Eigen::MatrixXd& assumed,
                     const ResidualSum& residuals, std::size_t trusted_solves);

  /// Sets the deviations and the verdicts of a camera whose values are set.
  void judge(std::size_t camera, const Camera& stated, RefinedCamera& refined) const;
  [[nodiscard]] UnstatedErrors unstatedErrors() const;

 private:
  const Window* window_;
  std::size_t trusted_solves_;
  Eigen::MatrixXd with_prior_;    ///< The covariance under the noise that was found.
  Eigen::MatrixXd flight_alone_;  ///< The same, if no prior is to be trusted.
};

}  // namespace boresight
