#include "core/geometry/rotation.h"

#include <cmath>

#include <Eigen/SVD>

namespace boresight {

Quaterniond expRotation(const Vector3d& turn) {
  const double angle = turn.norm();
  const Vector3d axis_part = (angle < 1e-8 ? 0.5 : std::sin(0.5 * angle) / angle) * turn;
  return {std::cos(0.5 * angle), axis_part.x(), axis_part.y(), axis_part.z()};
}

Vector3d logRotation(const Quaterniond& rotation) {
  const double sine = rotation.vec().norm();
  const double factor = sine < 1e-8 ? 2.0 : 2.0 * std::atan2(sine, std::abs(rotation.w())) / sine;
  return std::copysign(factor, rotation.w()) * rotation.vec();
}

Matrix3d rightJacobian(const Vector3d& turn) {
  const double angle = turn.norm();
  const Matrix3d cross = skew(turn);
  const bool small = angle < 1e-4;
  const double first = small ? 0.5 : (1.0 - std::cos(angle)) / (angle * angle);
  const double second = small ? 1.0 / 6.0 : (angle - std::sin(angle)) / (angle * angle * angle);
  return Matrix3d::Identity() - first * cross + second * cross * cross;
}

Quaterniond rotationFromAngles(const Vector3d& angles) {
  return (expRotation({0.0, 0.0, angles.z()}) * expRotation({0.0, angles.y(), 0.0}) *
          expRotation({angles.x(), 0.0, 0.0}))
      .normalized();
}

Vector3d anglesOf(const Quaterniond& rotation) {
  const Vector3d x = rotation * Vector3d::UnitX();
  const double level = x.head<2>().norm();
  const Vector3d outer(0.0, std::atan2(-x.z(), level),
                       level > 1e-9 ? std::atan2(x.y(), x.x()) : 0.0);
  // The remainder is a rotation about x, even in gimbal lock.
  return {logRotation(rotationFromAngles(outer).conjugate() * rotation).x(), outer.y(), outer.z()};
}

Quaterniond rotationBetween(const Vector3d& from, const Vector3d& to) {
  const Vector3d normal = from.cross(to);
  const double sine = normal.norm();
  const Vector3d axis =
      sine > 1e-12 * from.norm() * to.norm() ? Vector3d(normal / sine) : from.unitOrthogonal();
  return expRotation(std::atan2(sine, from.dot(to)) * axis);
}

Matrix3d nearestRotation(const Matrix3d& matrix) {
  const Eigen::JacobiSVD<Matrix3d> svd(matrix, Eigen::ComputeFullU | Eigen::ComputeFullV);
  const double sign = (svd.matrixU() * svd.matrixV().transpose()).determinant() < 0.0 ? -1.0 : 1.0;
  return svd.matrixU() * Vector3d(1.0, 1.0, sign).asDiagonal() * svd.matrixV().transpose();
}

Quaterniond nearestYaw(const Matrix3d& matrix) { return expRotation({0.0, 0.0, yawOf(matrix)}); }

}  // namespace boresight
