#pragma once

#include "calib/inertial/rate_alignment.h"

namespace boresight {

/// How hard the rig was moved, by the IMU's axes.
struct Excitation {
  static constexpr double kAmpleTurn = 8.0 * kDegree;  ///< rad/s
  static constexpr double kAmplePush = 0.15;           ///< m/s^2

  Matrix3d turn = Matrix3d::Zero();  ///< The covariance of the rate.
  Vector3d push = Vector3d::Zero();  ///< The RMS acceleration, without gravity.

  /// The RMS rate about each axis that the other two do not account for: a turn about one slanted
  /// axis shows in all three, yet excites none.
  [[nodiscard]] Vector3d ownTurn() const;
  /// Whether it turned about two axes at least, without which there is no calibration.
  [[nodiscard]] bool turnsTwoWays() const;
};

/// Over those intervals on the IMU's clock.
[[nodiscard]] Matrix3d turnSpread(const MeanRates& gyro, std::span<const CameraTurn> intervals,
                                  Nanoseconds offset);
/// Over all samples.
[[nodiscard]] Matrix3d turnSpread(const MeanRates& gyro);

/// "rotate more about x (the roll of cam0)", or empty. The camera is one that is placed, or null.
[[nodiscard]] std::string turnAdvice(const Excitation& excitation, const Camera* camera);
/// "move more along y and z", or empty.
[[nodiscard]] std::string pushAdvice(const Excitation& excitation);

}  // namespace boresight
