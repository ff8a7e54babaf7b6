#pragma once

#include "calib/inertial/rate_alignment.h"

namespace boresight {

/// How strongly the rig was moved, in the IMU's axes.
struct Excitation {
  static constexpr double kAmpleTurn = 8.0 * kDegree;  ///< rad/s
  static constexpr double kAmplePush = 0.15;           ///< m/s^2

  Matrix3d turn = Matrix3d::Zero();  ///< The covariance of the rate.
  Vector3d push = Vector3d::Zero();  ///< The RMS acceleration, without gravity.

  /// The RMS rate about each axis, conditional on the other two. A rotation about one slanted axis
  /// shows in all three, yet excites none of them independently.
  [[nodiscard]] Vector3d independentRates() const;
  /// Whether the rig rotated about at least two axes, which the calibration needs.
  [[nodiscard]] bool turnsTwoWays() const;
};

/// The covariance of the angular rate over those intervals. `offset` takes them to the IMU's clock.
[[nodiscard]] Matrix3d rateCovariance(const MeanRates& gyro, std::span<const CameraTurn> intervals,
                                      Nanoseconds offset);
/// The covariance of the angular rate over the whole recording.
[[nodiscard]] Matrix3d rateCovariance(const MeanRates& gyro);

/// "rotate more about x (the roll of cam0)", or empty. `camera` must have its rotation to the IMU,
/// or be null.
[[nodiscard]] std::string turnAdvice(const Excitation& excitation, const Camera* camera);
/// "move more along y and z", or empty.
[[nodiscard]] std::string pushAdvice(const Excitation& excitation);

}  // namespace boresight
