#include "core/inertial/preintegration.h"

#include "core/base/statistics.h"

namespace boresight {
namespace {

// Across a dropout the signal is a guess. Its error grows with the gap at about these rates.
constexpr double kShortestDropoutS = 0.03;
constexpr double kUnseenAngularAcceleration = 1.0;  // rad/s^2
constexpr double kUnseenJerk = 5.0;                 // m/s^3

/// The middle of a step that follows `delta`.
struct Midpoint {
  Midpoint(const ImuDelta& delta, const ImuStep& step, const ImuBias& bias)
      : turn((step.gyro - bias.gyro) * step.duration_s),
        force(step.accel - bias.accel),
        half_turn(expRotation(0.5 * turn)),
        half(half_turn.toRotationMatrix()),
        middle(delta.rotation.toRotationMatrix() * half) {}

  void moveOn(ImuDelta& delta, double dt) const {
    const Vector3d gained = middle * force * dt;
    delta.position += (delta.velocity + 0.5 * gained) * dt;
    delta.velocity += gained;
    delta.rotation = (delta.rotation * half_turn * half_turn).normalized();
  }

  Vector3d turn;
  Vector3d force;
  Quaterniond half_turn;
  Matrix3d half;
  Matrix3d middle;
};

NavState stateAfter(const NavState& start, const ImuDelta& change, double duration_s) {
  const Vector3d fall = gravityInWorld() * duration_s;
  NavState end = start;
  end.world_from_body = start.world_from_body * Pose{change.rotation, change.position};
  end.world_from_body.translation += (start.velocity + 0.5 * fall) * duration_s;
  end.velocity += fall + start.world_from_body.rotation * change.velocity;
  return end;
}

}  // namespace

Preintegration::Preintegration(const ImuBuffer& imu, Nanoseconds from, Nanoseconds to,
                               const ImuBias& bias, const ImuNoise& noise)
    : Preintegration(bias, noise) {
  imu.forEachStep(from, to, [this](const ImuStep& step) { advance(step); });
}

void Preintegration::integrate(std::span<const ImuStep> steps) {
  for (const ImuStep& step : steps) advance(step);
}

void Preintegration::advance(const ImuStep& step) {
  const double dt = step.duration_s;
  const Midpoint point(delta_, step, bias_);
  const auto& [turn, force, half_turn, half, middle] = point;
  const Matrix3d force_by_turn = -middle * skew(force);

  Covariance transition = Covariance::Identity();
  transition.block<3, 3>(0, 0) = (half * half).transpose();
  transition.block<3, 3>(6, 0) = force_by_turn * half.transpose() * dt;
  transition.block<3, 3>(3, 0) = 0.5 * dt * transition.block<3, 3>(6, 0);
  transition.block<3, 3>(3, 6).diagonal().setConstant(dt);
  BiasJacobian by_signal = BiasJacobian::Zero();
  by_signal.block<3, 3>(0, 0) = rightJacobian(turn) * dt;
  by_signal.block<3, 3>(6, 0) = force_by_turn * rightJacobian(0.5 * turn) * (0.5 * dt * dt);
  by_signal.block<3, 3>(6, 3) = middle * dt;
  by_signal.middleRows<3>(3) = 0.5 * dt * by_signal.middleRows<3>(6);

  const double unseen = step.gap_s > kShortestDropoutS ? step.gap_s * step.gap_s * step.gap_s : 0.0;
  const Vector3d gyro_density =
      step.doubt.gyro.array() + square(noise_.gyro) + square(kUnseenAngularAcceleration) * unseen;
  const Vector3d accel_density =
      step.doubt.accel.array() + square(noise_.accel) + square(kUnseenJerk) * unseen;
  Eigen::Matrix<double, 6, 1> variance;
  variance << gyro_density / dt, accel_density / dt;
  const Covariance moved = transition.lazyProduct(covariance_);
  const BiasJacobian weighted = by_signal * variance.asDiagonal();
  covariance_ =
      moved.lazyProduct(transition.transpose()) + weighted.lazyProduct(by_signal.transpose());
  // White noise within a step gives the position a variance of dt^3 / 3, not dt^3 / 4. Adding the
  // difference gives even a single step's covariance full rank.
  covariance_.block<3, 3>(3, 3).diagonal().array() +=
      accel_density.minCoeff() * dt * dt * dt / 12.0;
  by_bias_ = (transition.lazyProduct(by_bias_) - by_signal).eval();
  by_gains_ = transition.lazyProduct(by_gains_).eval();
  for (Eigen::Index axis = 0; axis < 3; ++axis)
    by_gains_.middleCols<3>(3 * axis) += (step.gyro - bias_.gyro)[axis] * by_signal.leftCols<3>();

  point.moveOn(delta_, dt);
  duration_s_ += dt;
}

ImuDelta Preintegration::delta(const ImuBias& bias) const {
  const Eigen::Matrix<double, 9, 1> change = by_bias_.leftCols<3>() * (bias.gyro - bias_.gyro) +
                                             by_bias_.rightCols<3>() * (bias.accel - bias_.accel);
  return {delta_.rotation * expRotation(change.head<3>()), delta_.position + change.segment<3>(3),
          delta_.velocity + change.tail<3>()};
}

NavState Preintegration::predict(const NavState& start) const {
  return stateAfter(start, delta(start.bias), duration_s_);
}

NavState predictState(const NavState& start, std::span<const ImuStep> steps) {
  ImuDelta change;
  double duration_s = 0.0;
  for (const ImuStep& step : steps) {
    Midpoint(change, step, start.bias).moveOn(change, step.duration_s);
    duration_s += step.duration_s;
  }
  return stateAfter(start, change, duration_s);
}

Pose bodyMotion(const ImuBuffer& imu, Nanoseconds from, Nanoseconds to, const NavState& state) {
  struct Sum {
    ImuBias bias;
    ImuDelta delta;
  } sum{state.bias, {}};
  imu.forEachStep(std::min(from, to), std::max(from, to), [&sum](const ImuStep& step) {
    Midpoint(sum.delta, step, sum.bias).moveOn(sum.delta, step.duration_s);
  });
  const auto& [rotation, position, velocity] = sum.delta;
  const double span_s = toSeconds(to - from);
  const Vector3d unpowered = state.world_from_body.rotation.conjugate() *
                             (span_s * state.velocity + 0.5 * span_s * span_s * gravityInWorld());
  if (from <= to) return {rotation, unpowered + position};
  // The same relations as forwards, solved for the earlier state.
  return {rotation.conjugate(), unpowered - rotation.conjugate() * (position + span_s * velocity)};
}

Quaterniond gyroRotation(const ImuBuffer& imu, Nanoseconds from, Nanoseconds to,
                         const Vector3d& gyro_bias) {
  Quaterniond rotation = Quaterniond::Identity();
  imu.forEachStep(std::min(from, to), std::max(from, to), [&](const ImuStep& step) {
    rotation *= expRotation((step.gyro - gyro_bias) * step.duration_s);
  });
  return from <= to ? rotation : rotation.conjugate();
}

}  // namespace boresight
