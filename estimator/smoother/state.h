#pragma once

#include "core/inertial/imu.h"

// A state's error is right-invariant: a rotation and a translation applied in the world frame. The
// four unobservable directions (yaw and position) are then the same vectors at every estimate, so a
// prior that was linearised long ago gains no spurious information along them, and needs no
// first-estimate Jacobians (Huai, Lin, Zhuang and Shi, 2021).
namespace boresight {

/// Where each part starts in a state's error. The first six are the pose.
enum StatePart : std::uint8_t {
  kTurn = 0,
  kShift = 3,
  kVelocity = 6,
  kGyroBias = 9,
  kAccelBias = 12
};
inline constexpr int kPoseSize = 6;
inline constexpr int kStateSize = 15;
/// A frame's unknowns are its state's error, followed by its shake (see WindowFrame::shake).
inline constexpr int kShake = kStateSize;
inline constexpr int kFrameSize = kStateSize + 3;

using StateError = Eigen::Matrix<double, kStateSize, 1>;

[[nodiscard]] inline NavState retract(const NavState& state, const StateError& error) {
  const Quaterniond turn = expRotation(error.segment<3>(kTurn));
  return {Pose{turn, error.segment<3>(kShift)} * state.world_from_body,
          turn * state.velocity + error.segment<3>(kVelocity),
          {state.bias.gyro + error.segment<3>(kGyroBias),
           state.bias.accel + error.segment<3>(kAccelBias)}};
}

/// retract(from, difference(to, from)) = to
[[nodiscard]] inline StateError difference(const NavState& to, const NavState& from) {
  const Pose move = to.world_from_body * from.world_from_body.inverse();
  StateError error;
  error << logRotation(move.rotation), move.translation,
      to.velocity - move.rotation * from.velocity, to.bias.gyro - from.bias.gyro,
      to.bias.accel - from.bias.accel;
  return error;
}

}  // namespace boresight
