#include "calib/inertial/motion_cost.h"

#include <Eigen/Dense>

#include "calib/inertial/jacobian_block.h"

namespace boresight {

std::pair<Matrix3d, Matrix3d> matricesOf(const MatrixStep& step) {
  return {Matrix3d(step.data()).transpose(),
          Matrix3d{{step[9], 0.0, 0.0}, {step[10], step[11], 0.0}, {step[12], step[13], step[14]}}};
}

MatrixStep stepOf(const Matrix3d& gyro, const Matrix3d& accel) {
  MatrixStep step;
  step << gyro.transpose().reshaped(), accel(0, 0), accel(1, 0), accel(1, 1),
      accel.row(2).transpose();
  return step;
}

Eigen::Matrix<double, 3, 2> acrossGravity(const Vector3d& gravity) {
  return rotationBetween(Vector3d::UnitZ(), gravity).toRotationMatrix().leftCols<2>();
}

MotionCost::MotionCost(const Chain& chain, std::size_t knot)
    : first_(&chain.knots[knot - 1]), second_(&chain.knots[knot]), gravity_(chain.gravity) {
  const Preintegration motion = chain.integrate(knot - 1, second_->time);
  delta_ = motion.delta(motion.bias());
  by_bias_ = motion.byBias();
  whiten_ = motion.covariance().llt().matrixL().solve(Preintegration::Covariance::Identity());
  ImuSample mean;
  for (const ImuStep& step : chain.imu.steps(first_->time, second_->time)) {
    mean.gyro += step.duration_s / motion.duration() * step.gyro;
    mean.accel += step.duration_s / motion.duration() * step.accel;
  }
  for (int i = 0; i < 15; ++i) {
    const auto [gyro, accel] = matricesOf(MatrixStep::Unit(i));
    bias_by_matrices_.col(i) << -gyro * mean.gyro, -accel * mean.accel;
  }
}

bool MotionCost::Evaluate(const double* const* parameters, double* residuals,
                          double** jacobians) const {
  using Vector9d = Eigen::Matrix<double, 9, 1>;
  const double dt = toSeconds(second_->time - first_->time);
  const Pose a = moved(first_->board_from_imu, Vector6d(parameters[0]));
  const Pose b = moved(second_->board_from_imu, Vector6d(parameters[1]));
  const Vector3d velocity = first_->velocity + Vector3d(parameters[0] + 6);
  const Vector9d change =
      by_bias_ * (Vector6d(parameters[2]) + bias_by_matrices_ * MatrixStep(parameters[4]));
  const Eigen::Matrix<double, 3, 2> across = acrossGravity(gravity_);
  const Vector3d fall = dt * (gravity_ + across * Vector2d(parameters[3]));
  const Matrix3d to_first = a.rotation.conjugate().toRotationMatrix();
  const Vector3d shift = b.translation - a.translation - dt * (velocity + 0.5 * fall);
  const Vector3d gain = second_->velocity + Vector3d(parameters[1] + 6) - velocity - fall;
  const Quaterniond twist =
      (a.rotation * delta_.rotation * expRotation(change.head<3>())).conjugate() * b.rotation;
  Vector9d error;
  error << logRotation(twist), to_first * shift - delta_.position - change.segment<3>(3),
      to_first * gain - delta_.velocity - change.tail<3>();
  Vector9d::Map(residuals) = whiten_ * error;
  if (jacobians == nullptr) return error.allFinite();

  const Matrix3d inverse_jacobian = rightJacobian(error.head<3>()).inverse();
  const Matrix3d by_turn = inverse_jacobian * b.rotation.conjugate().toRotationMatrix();
  const Matrix3d zero = Matrix3d::Zero();
  const Matrix3d first_turn = rightJacobian(-Vector3d(parameters[0]));
  Preintegration::Covariance by_knot;
  by_knot << -by_turn * first_turn, zero, zero, to_first * skew(shift) * first_turn, -to_first,
      -dt * to_first, to_first * skew(gain) * first_turn, zero, -to_first;
  storeJacobian(jacobians[0], whiten_.lazyProduct(by_knot));
  by_knot << by_turn * rightJacobian(-Vector3d(parameters[1])), zero, zero, zero, to_first, zero,
      zero, zero, to_first;
  storeJacobian(jacobians[1], whiten_.lazyProduct(by_knot));
  Preintegration::BiasJacobian by_bias = -by_bias_;
  by_bias.topRows<3>() = -inverse_jacobian * twist.conjugate().toRotationMatrix() *
                         rightJacobian(change.head<3>()) * by_bias_.topRows<3>();
  by_bias = whiten_.lazyProduct(by_bias).eval();
  storeJacobian(jacobians[2], by_bias);
  storeJacobian(
      jacobians[3],
      (-dt * (0.5 * dt * whiten_.middleCols<3>(3) + whiten_.rightCols<3>()) * to_first * across)
          .eval());
  storeJacobian(jacobians[4], by_bias.lazyProduct(bias_by_matrices_));
  return error.allFinite();
}

BiasWalkCost::BiasWalkCost(const Chain& chain, std::size_t period) {
  const BiasPeriod& before = chain.biases[period - 1];
  const BiasPeriod& now = chain.biases[period];
  walked_ << now.bias.gyro - before.bias.gyro, now.bias.accel - before.bias.accel;
  weights_ << Vector3d::Constant(1.0 / chain.noise.gyro_walk),
      Vector3d::Constant(1.0 / chain.noise.accel_walk);
  weights_ /= std::sqrt(toSeconds(now.start - before.start));
}

bool BiasWalkCost::Evaluate(const double* const* parameters, double* residuals,
                            double** jacobians) const {
  Vector6d::Map(residuals) =
      weights_.cwiseProduct(walked_ + Vector6d(parameters[1]) - Vector6d(parameters[0]));
  if (jacobians == nullptr) return true;
  storeJacobian(jacobians[0], Matrix6d((-weights_).asDiagonal()));
  storeJacobian(jacobians[1], Matrix6d(weights_.asDiagonal()));
  return true;
}

}  // namespace boresight
