#pragma once

#include "core/base/executor.h"
#include "core/base/local_matrix.h"
#include "core/base/statistics.h"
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

/// Adds up the cost of landmarks, each followed by its sightings.
class LandmarksCost {
 public:
  explicit LandmarksCost(const CostModel& model) : robust_scale_(model.robust_scale) {}

  void addLandmark(const Landmark& landmark, const CostModel& model) {
    per_knee_ = 1.0 / (model.pixelVariance(landmark) * square(robust_scale_));
    squares_ += square((landmark.point.z() - landmark.expected_inverse_depth) /
                       model.inverseDepthSigma(landmark));
  }
  void addSighting(const std::optional<Vector2d>& error_px) {
    addLogOf(1.0 + (error_px ? error_px->squaredNorm() : square(kFarOffPx)) * per_knee_);
  }
  void addRange(const RangeError& error) { addLogOf(1.0 + square(error.value / robust_scale_)); }

  [[nodiscard]] double total() const {
    return 0.5 * (squares_ + square(robust_scale_) * (logs_ + std::log(product_)));
  }

 private:
  /// What a sighting counts as when its landmark lies in quite another direction.
  static constexpr double kFarOffPx = 2000.0;

  /// A logarithm is slow, so that of a product is taken, as late as a double allows.
  void addLogOf(double value) {
    product_ *= value;
    if (product_ < 1e100) return;
    logs_ += std::log(product_);
    product_ = 1.0;
  }

  double robust_scale_;
  double per_knee_ = 0.0;  ///< One over the squared error at which the loss bends.
  double squares_ = 0.0;
  double product_ = 1.0;
  double logs_ = 0.0;
};

using PriorVector = LocalMatrix<Eigen::VectorXd, 512>;

/// The difference of the prior's unknowns from the values that it holds.
struct PriorDifference : PriorVector {
  explicit PriorDifference(const Window& window);
};

[[nodiscard]] double windowCost(const Window& window, const CostModel& model,
                                const Executor& executor = Executor());

}  // namespace boresight
