#include "estimator/smoother/motion_factors.h"

#include <Eigen/Cholesky>

namespace boresight {
namespace {

// The residual motion of an airframe at rest with its rotors running.
constexpr double kRestShiftM = 0.002;
constexpr double kRestSpeedMS = 0.01;
/// A rotation of fewer standard deviations does not inform the gains: it may be gyroscope noise,
/// which a lower gain would seem to reduce.
constexpr double kLeastTurnSigmas = 8.0;

}  // namespace

InertialFactor::InertialFactor(Preintegration motion) : motion_(std::move(motion)) {
  const double root_duration = std::sqrt(motion_.duration());
  whitening_.setZero();
  whitening_.topLeftCorner<9, 9>() =
      motion_.covariance().llt().matrixL().solve(Preintegration::Covariance::Identity());
  whitening_.diagonal().segment<3>(kGyroBias).setConstant(
      1.0 / (motion_.noise().gyro_walk * root_duration));
  whitening_.diagonal()
      .segment<3>(kAccelBias)
      .setConstant(1.0 / (motion_.noise().accel_walk * root_duration));
  for (Eigen::Index axis = 0; axis < 3; ++axis) {
    const auto by_column = motion_.byGyroGains().middleCols<3>(3 * axis);
    if (std::abs(by_column(axis, axis)) >
        kLeastTurnSigmas * std::sqrt(motion_.covariance()(axis, axis)))
      by_gains_.block<9, 3>(0, 3 * axis) = -whitening_.topLeftCorner<9, 9>().lazyProduct(by_column);
  }
}

StateError InertialFactor::residual(const NavState& before, const NavState& after,
                                    PairJacobian<kStateSize>* jacobian) const {
  const double dt = motion_.duration();
  const ImuDelta delta = motion_.delta(before.bias);
  const Matrix3d before_from_world = before.world_from_body.rotation.conjugate().toRotationMatrix();
  const Vector3d unfallen_position =
      after.world_from_body.translation - 0.5 * dt * dt * gravityInWorld();
  const Vector3d unfallen_velocity = after.velocity - dt * gravityInWorld();
  const Quaterniond twist = (before.world_from_body.rotation * delta.rotation).conjugate() *
                            after.world_from_body.rotation;
  StateError error;
  error << logRotation(twist),
      before_from_world *
              (unfallen_position - before.world_from_body.translation - dt * before.velocity) -
          delta.position,
      before_from_world * (unfallen_velocity - before.velocity) - delta.velocity,
      after.bias.gyro - before.bias.gyro, after.bias.accel - before.bias.accel;
  if (jacobian == nullptr) return whitening_ * error;

  PairJacobian<kStateSize> raw = PairJacobian<kStateSize>::Zero();
  const auto earlier = [&](int row, int column) { return raw.block<3, 3>(row, column); };
  const auto later = [&](int row, int column) { return raw.block<3, 3>(row, kStateSize + column); };
  const Matrix3d log_by_twist = rightJacobian(error.head<3>()).inverse();
  later(kTurn, kTurn) =
      log_by_twist * after.world_from_body.rotation.conjugate().toRotationMatrix();
  earlier(kTurn, kTurn) = -later(kTurn, kTurn);
  earlier(kShift, kTurn) = before_from_world * skew(unfallen_position);
  later(kShift, kTurn) = -before_from_world * skew(after.world_from_body.translation);
  earlier(kVelocity, kTurn) = before_from_world * skew(unfallen_velocity);
  later(kVelocity, kTurn) = -before_from_world * skew(after.velocity);
  earlier(kShift, kVelocity) = -dt * before_from_world;
  for (const int part : {kShift, kVelocity}) {
    earlier(part, part) = -before_from_world;
    later(part, part) = before_from_world;
  }
  const Matrix3d turn_by_bias = motion_.byBias().topLeftCorner<3, 3>();
  earlier(kTurn, kGyroBias) =
      -log_by_twist * twist.conjugate().toRotationMatrix() *
      rightJacobian(turn_by_bias * (before.bias.gyro - motion_.bias().gyro)) * turn_by_bias;
  raw.block<6, 6>(kShift, kGyroBias) = -motion_.byBias().bottomRows<6>();
  raw.block<6, 6>(kGyroBias, kGyroBias).diagonal().setConstant(-1.0);
  raw.block<6, 6>(kGyroBias, kStateSize + kGyroBias).setIdentity();
  jacobian->noalias() = whitening_ * raw;
  return whitening_ * error;
}

Vector3d steadyResidual(const NavState& before, const NavState& after, double sigma_m_s,
                        PairJacobian<3>* jacobian) {
  const Matrix3d by_velocity =
      before.world_from_body.rotation.conjugate().toRotationMatrix() / sigma_m_s;
  if (jacobian != nullptr) {
    jacobian->setZero();
    jacobian->middleCols<3>(kTurn) = by_velocity * skew(after.velocity);
    jacobian->middleCols<3>(kVelocity) = -by_velocity;
    jacobian->rightCols<kStateSize>() = -jacobian->leftCols<kStateSize>();
  }
  return by_velocity * (after.velocity - before.velocity);
}

Eigen::Matrix<double, 6, 1> restResidual(const NavState& before, const NavState& after,
                                         PairJacobian<6>* jacobian) {
  // Both residuals are in the body frame, which makes them invariant to the world's yaw.
  const Matrix3d by_shift =
      before.world_from_body.rotation.conjugate().toRotationMatrix() / kRestShiftM;
  const Matrix3d by_velocity =
      after.world_from_body.rotation.conjugate().toRotationMatrix() / kRestSpeedMS;
  if (jacobian != nullptr) {
    const Matrix3d by_turn = by_shift * skew(after.world_from_body.translation);
    jacobian->setZero();
    jacobian->block<3, 6>(0, 0) << by_turn, -by_shift;
    jacobian->block<3, 6>(0, kStateSize) << -by_turn, by_shift;
    jacobian->block<3, 3>(3, kStateSize + kVelocity) = by_velocity;
  }
  Eigen::Matrix<double, 6, 1> residual;
  residual << by_shift * (after.world_from_body.translation - before.world_from_body.translation),
      by_velocity * after.velocity;
  return residual;
}

}  // namespace boresight
