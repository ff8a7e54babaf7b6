#pragma once

#include <span>

#include "core/inertial/imu_buffer.h"

namespace boresight {

/// What the IMU measured over an interval, in the body frame at its start and without gravity.
struct ImuDelta {
  Quaterniond rotation = Quaterniond::Identity();
  Vector3d position = Vector3d::Zero();
  Vector3d velocity = Vector3d::Zero();
};

/// The true rate is (I + G) (measured - bias). GyroGains holds G column by column: the gyroscope's
/// errors of scale and of axis alignment.
inline constexpr int kGyroGainsSize = 9;
using GyroGains = Eigen::Matrix<double, kGyroGainsSize, 1>;

/// On-manifold preintegration (Forster, Carlone, Dellaert and Scaramuzza) by the midpoint rule.
/// Errors are ordered rotation (on the right), position, velocity; biases gyro, then accelerometer.
class Preintegration {
 public:
  using Covariance = Eigen::Matrix<double, 9, 9>;
  using BiasJacobian = Eigen::Matrix<double, 9, 6>;
  using GainsJacobian = Eigen::Matrix<double, 9, kGyroGainsSize>;

  Preintegration() = default;
  Preintegration(const ImuBias& bias, const ImuNoise& noise) : bias_(bias), noise_(noise) {}
  /// Over [from, to]. It keeps no samples: for another bias or noise, integrate the buffer again.
  Preintegration(const ImuBuffer& imu, Nanoseconds from, Nanoseconds to, const ImuBias& bias,
                 const ImuNoise& noise);

  void integrate(std::span<const ImuStep> steps);

  /// Corrected to first order for the difference between `bias` and the one integrated about.
  [[nodiscard]] ImuDelta delta(const ImuBias& bias) const;
  [[nodiscard]] NavState predict(const NavState& start) const;

  [[nodiscard]] double duration() const { return duration_s_; }
  [[nodiscard]] const ImuBias& bias() const { return bias_; }
  [[nodiscard]] const ImuNoise& noise() const { return noise_; }
  [[nodiscard]] const Covariance& covariance() const { return covariance_; }
  [[nodiscard]] const BiasJacobian& byBias() const { return by_bias_; }
  [[nodiscard]] const GainsJacobian& byGyroGains() const { return by_gains_; }

 private:
  void advance(const ImuStep& step);

  ImuBias bias_;
  ImuNoise noise_;
  double duration_s_ = 0.0;
  ImuDelta delta_;
  Covariance covariance_ = Covariance::Zero();
  BiasJacobian by_bias_ = BiasJacobian::Zero();
  GainsJacobian by_gains_ = GainsJacobian::Zero();
};

/// As Preintegration::predict about the state's own bias, without the work of a covariance.
[[nodiscard]] NavState predictState(const NavState& start, std::span<const ImuStep> steps);

/// The pose body_at_from <- body_at_to, given the state at `from`; `to` may be the earlier.
[[nodiscard]] Pose bodyMotion(const ImuBuffer& imu, Nanoseconds from, Nanoseconds to,
                              const NavState& state);

/// The rotation body_at_from <- body_at_to by the gyroscope alone; `to` may be the earlier.
[[nodiscard]] Quaterniond gyroRotation(const ImuBuffer& imu, Nanoseconds from, Nanoseconds to,
                                       const Vector3d& gyro_bias);

}  // namespace boresight
