#pragma once

#include <numbers>

#include <Eigen/Core>
#include <Eigen/Geometry>

namespace boresight {

using Eigen::Matrix2d;
using Eigen::Matrix3d;
using Eigen::Quaterniond;
using Eigen::Vector2d;
using Eigen::Vector3d;
using Matrix23d = Eigen::Matrix<double, 2, 3>;

inline constexpr double kPi = std::numbers::pi;
inline constexpr double kDegree = kPi / 180.0;

/// skew(a) * b = a x b
[[nodiscard]] inline Matrix3d skew(const Vector3d& a) {
  Matrix3d result;
  result << 0.0, -a.z(), a.y(), a.z(), 0.0, -a.x(), -a.y(), a.x(), 0.0;
  return result;
}

/// The rotation by |turn| radians about `turn`.
[[nodiscard]] Quaterniond expRotation(const Vector3d& turn);
/// The inverse of expRotation, with an angle of at most pi.
[[nodiscard]] Vector3d logRotation(const Quaterniond& rotation);

/// exp(turn + d) = exp(turn) exp(rightJacobian(turn) d), to first order in d.
[[nodiscard]] Matrix3d rightJacobian(const Vector3d& turn);

/// Turns by `angles` about the fixed x, then y, then z axis.
[[nodiscard]] Quaterniond rotationFromAngles(const Vector3d& angles);
/// The inverse of rotationFromAngles, with at most a quarter turn about y.
[[nodiscard]] Vector3d anglesOf(const Quaterniond& rotation);

/// The shortest rotation that takes the direction of `from` to that of `to`.
[[nodiscard]] Quaterniond rotationBetween(const Vector3d& from, const Vector3d& to);
/// The rotation nearest to `matrix` in the Frobenius norm.
[[nodiscard]] Matrix3d nearestRotation(const Matrix3d& matrix);
/// The angle of nearestYaw.
[[nodiscard]] inline double yawOf(const Matrix3d& matrix) {
  return std::atan2(matrix(1, 0) - matrix(0, 1), matrix(0, 0) + matrix(1, 1));
}

/// The rotation about z nearest to `matrix`.
[[nodiscard]] Quaterniond nearestYaw(const Matrix3d& matrix);

}  // namespace boresight
