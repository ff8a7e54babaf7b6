#pragma once

#include "core/inertial/preintegration.h"
#include "estimator/odometry/stereo_steps.h"

namespace boresight {

/// An error-state EKF in which the IMU predicts and each visual step corrects. A step is a relative
/// pose, so its starting pose is kept in the state by stochastic cloning (Roumeliotis and Burdick,
/// 2002).
///
/// The error state is rotation (left perturbation), position and velocity, all in the world frame;
/// the two biases; and the clone's rotation and position.
class LooseFilter {
 public:
  static constexpr int kLiveSize = 15;
  static constexpr int kSize = kLiveSize + 6;
  using Covariance = Eigen::Matrix<double, kSize, kSize>;
  using LiveMatrix = Eigen::Matrix<double, kLiveSize, kLiveSize>;
  using StepJacobian = Eigen::Matrix<double, 6, kSize>;

  LooseFilter(const NavState& state, const Eigen::Matrix<double, kLiveSize, 1>& sigmas);

  void predict(std::span<const ImuStep> steps, const ImuNoise& noise);
  /// Fuses the step, and writes the innovation to the report. An implausible step is down-weighted
  /// but never rejected, since the filter could otherwise not recover from a shock.
  void correct(const VisualStep& step, double noise_scale, FusionReport& report);
  /// The present pose becomes the clone.
  void cloneNow();

  [[nodiscard]] const NavState& state() const { return state_; }
  [[nodiscard]] const Pose& clone() const { return clone_; }
  [[nodiscard]] const Covariance& covariance() const { return covariance_; }

  /// The error-state transition matrix from `start` over `motion`.
  [[nodiscard]] static LiveMatrix transition(const NavState& start, const Preintegration& motion);
  /// The Jacobian of the relative pose from `clone` to `now`, in VisualStep's error convention,
  /// with respect to the error state.
  [[nodiscard]] static StepJacobian stepJacobian(const Pose& clone, const Pose& now);

 private:
  NavState state_;
  Pose clone_;
  Covariance covariance_ = Covariance::Zero();
};

}  // namespace boresight
