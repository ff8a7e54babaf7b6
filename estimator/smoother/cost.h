#pragma once

#include "core/base/executor.h"
#include "core/base/local_matrix.h"
#include "core/base/statistics.h"
#include "estimator/smoother/window.h"

namespace boresight {

/// The noise models and the robust loss that turn a window's residuals into a cost.
struct CostModel {
  double pixel_noise_px = 1.0;
  /// The scale s of the Cauchy loss: an error of e sigma costs s^2 log(1 + e^2 / s^2) / 2.
  double robust_scale = 1.0;
  /// The standard deviation of the prior on a landmark's inverse depth, in 1 / m, before and after
  /// it is ranged.
  double guessed_sigma = 0.5;
  double ranged_sigma = 5.0;
  /// If false, the motion factors are left out, and a solve holds the velocities and biases fixed.
  bool inertial = true;
  /// Whether each landmark uses its own PixelNoiseEstimate instead of `pixel_noise_px`.
  bool noise_by_feature = false;
  /// If false, a solve holds the calibration fixed, which is much quicker.
  bool calibrating = true;

  [[nodiscard]] double pixelVariance(const Landmark& landmark) const {
    return noise_by_feature ? landmark.noise.variance(pixel_noise_px)
                            : pixel_noise_px * pixel_noise_px;
  }
  [[nodiscard]] double inverseDepthSigma(const Landmark& landmark) const {
    return landmark.ranged ? ranged_sigma : guessed_sigma;
  }
};

/// Accumulates the landmarks' cost. Add each landmark before its observations.
class LandmarksCost {
 public:
  explicit LandmarksCost(const CostModel& model) : robust_scale_(model.robust_scale) {}

  void addLandmark(const Landmark& landmark, const CostModel& model) {
    per_knee_ = 1.0 / (model.pixelVariance(landmark) * square(robust_scale_));
    squares_ += square((landmark.point.z() - landmark.expected_inverse_depth) /
                       model.inverseDepthSigma(landmark));
  }
  void addObservation(const std::optional<Vector2d>& error_px) {
    addLogOf(1.0 + (error_px ? error_px->squaredNorm() : square(kFarOffPx)) * per_knee_);
  }
  void addRange(const RangeError& error) { addLogOf(1.0 + square(error.value / robust_scale_)); }

  [[nodiscard]] double total() const {
    return 0.5 * (squares_ + square(robust_scale_) * (logs_ + std::log(product_)));
  }

 private:
  /// The error charged for an observation whose landmark is far from the observed direction.
  static constexpr double kFarOffPx = 2000.0;

  /// Logarithms are slow, so the terms are multiplied, and the logarithm is taken only before the
  /// product could overflow.
  void addLogOf(double value) {
    product_ *= value;
    if (product_ < 1e100) return;
    logs_ += std::log(product_);
    product_ = 1.0;
  }

  double robust_scale_;
  double per_knee_ = 0.0;  ///< 1 / (s sigma)^2, in the terms of CostModel::robust_scale.
  double squares_ = 0.0;
  double product_ = 1.0;
  double logs_ = 0.0;
};

using PriorVector = LocalMatrix<Eigen::VectorXd, 512>;

/// The difference of the prior's unknowns from its linearisation point.
struct PriorDifference : PriorVector {
  explicit PriorDifference(const Window& window);
};

[[nodiscard]] double windowCost(const Window& window, const CostModel& model,
                                const Executor& executor = Executor());

}  // namespace boresight
