#pragma once

#include <ceres/sized_cost_function.h>

#include "calib/inertial/chain.h"

// The IMU's cost terms. Each parameter block is an increment on the chain's value. A knot's is a
// step of `moved` and then a velocity, gravity's lies in its tangent plane, and the matrices' is
// applied from the left.
namespace boresight {

/// The gyroscope's matrix row by row, then the lower triangle of the accelerometer's.
using MatrixStep = Eigen::Matrix<double, 15, 1>;
[[nodiscard]] std::pair<Matrix3d, Matrix3d> matricesOf(const MatrixStep& step);
[[nodiscard]] MatrixStep stepOf(const Matrix3d& gyro, const Matrix3d& accel);

/// An orthonormal basis of the plane perpendicular to gravity.
[[nodiscard]] Eigen::Matrix<double, 3, 2> acrossGravity(const Vector3d& gravity);

/// The preintegrated IMU factor between a knot and the one before. The parameter blocks are those
/// two knots, the biases, gravity and the matrices. The first three residuals are the gyroscope's.
class MotionCost final : public ceres::SizedCostFunction<9, 9, 9, 6, 2, 15> {
 public:
  /// It keeps a reference to the chain.
  MotionCost(const Chain& chain, std::size_t knot);

  bool Evaluate(const double* const* parameters, double* residuals,
                double** jacobians) const override;

 private:
  const Knot* first_;
  const Knot* second_;
  Vector3d gravity_;
  ImuDelta delta_;
  Preintegration::BiasJacobian by_bias_;
  Preintegration::Covariance whiten_;
  /// Over so short a time, a change of the matrices acts like a change of the biases: that matrix
  /// times the mean signal, negated.
  Eigen::Matrix<double, 6, 15> bias_by_matrices_;
};

/// The random-walk factor between a period's biases and those of the period before.
class BiasWalkCost final : public ceres::SizedCostFunction<6, 6, 6> {
 public:
  BiasWalkCost(const Chain& chain, std::size_t period);

  bool Evaluate(const double* const* parameters, double* residuals,
                double** jacobians) const override;

 private:
  Vector6d walked_;
  Vector6d weights_;
};

}  // namespace boresight
