#pragma once

#include "core/inertial/preintegration.h"
#include "estimator/odometry/stereo_steps.h"

namespace boresight {

/// An error-state EKF in which the IMU predicts and each visual step corrects. A step is relative,
/// so the pose that it starts from is kept in the state as a clone (Roumeliotis and Burdick, 2002).
///
/// Errors are a turn on the left, a shift and a velocity, all in the world; the two biases; and the
/// clone's turn and shift.
class LooseFilter {
 public:
  static constexpr int kLiveSize = 15;
  static constexpr int kSize = kLiveSize + 6;
  using Covariance = Eigen::Matrix<double, kSize, kSize>;
  using LiveMatrix = Eigen::Matrix<double, kLiveSize, kLiveSize>;
  using StepJacobian = Eigen::Matrix<double, 6, kSize>;

  LooseFilter(const NavState& state, const Eigen::Matrix<double, kLiveSize, 1>& sigmas);

  void predict(std::span<const ImuStep> steps, const ImuNoise& noise);
  /// Sets the innovation in the report. An implausible step is weighed down, never refused: the
  /// filter could not otherwise recover from a shock.
  void correct(const VisualStep& step, double noise_scale, FusionReport& report);
  /// The present pose becomes the clone.
  void cloneNow();

  [[nodiscard]] const NavState& state() const { return state_; }
  [[nodiscard]] const Pose& clone() const { return clone_; }
  [[nodiscard]] const Covariance& covariance() const { return covariance_; }

  /// The error after `motion` by that at `start`.
  [[nodiscard]] static LiveMatrix transition(const NavState& start, const Preintegration& motion);
  /// The error of the step from `clone` to `now`, as a VisualStep has it, by the state's.
  [[nodiscard]] static StepJacobian stepJacobian(const Pose& clone, const Pose& now);

 private:
  NavState state_;
  Pose clone_;
  Covariance covariance_ = Covariance::Zero();
};

}  // namespace boresight
