#pragma once

#include "core/base/executor.h"
#include "core/base/local_matrix.h"
#include "estimator/smoother/window.h"

namespace boresight {

/// How a window's residuals add up to a cost, beyond the whitening that they bring along.
struct CostModel {
  double pixel_noise_px = 1.0;
  /// A sighting at e sigma costs s^2 log(1 + e^2 / s^2) / 2, with s this scale (Cauchy).
  double robust_scale = 1.0;
  /// Of the prior around a landmark's expected inverse depth, in 1 / m: before it is ranged, and
  /// after.
  double guessed_sigma = 0.5;
  double ranged_sigma = 5.0;
  /// If not, the factors of motion are left out, and a solve holds the velocities and the biases.
  bool inertial = true;
  /// Whether a landmark's noise follows its scatter.
  bool noise_by_feature = false;
  /// If not, a solve holds the calibration, which is much quicker.
  bool calibrating = true;

  [[nodiscard]] double pixelVariance(const Landmark& landmark) const {
    return noise_by_feature ? landmark.scatter.variance(pixel_noise_px)
                            : pixel_noise_px * pixel_noise_px;
  }
  [[nodiscard]] double inverseDepthSigma(const Landmark& landmark) const {
    return landmark.ranged ? ranged_sigma : guessed_sigma;
  }
};

using PriorVector = LocalMatrix<Eigen::VectorXd, 512>;

/// The difference of the prior's unknowns from the values that it holds.
struct PriorDifference : PriorVector {
  explicit PriorDifference(const Window& window);
};

[[nodiscard]] double windowCost(const Window& window, const CostModel& model,
                                const Executor& executor = Executor());

}  // namespace boresight
