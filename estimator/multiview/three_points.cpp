#include "estimator/multiview/three_points.h"

#include <Eigen/Eigenvalues>

namespace boresight {
namespace {

/// Coefficients from the constant term up.
using Quartic = Eigen::Matrix<double, 5, 1>;

Quartic quadratic(double constant, double linear, double squared) {
  return {constant, linear, squared, 0.0, 0.0};
}

Quartic product(const Quartic& a, const Quartic& b) {
  Quartic result = Quartic::Zero();
  for (int i = 0; i < 5; ++i) result.tail(5 - i) += a[i] * b.head(5 - i);
  return result;
}

double valueOf(const Quartic& quadratic, double x) {
  return quadratic[0] + x * (quadratic[1] + x * quadratic[2]);
}

/// With its origin at the first corner, x along the first side, and z normal to the triangle.
Pose frameOfTriangle(const Matrix3d& corners) {
  Matrix3d axes;
  axes.col(0) = (corners.col(1) - corners.col(0)).normalized();
  axes.col(2) = axes.col(0).cross(corners.col(2) - corners.col(0)).normalized();
  axes.col(1) = axes.col(2).cross(axes.col(0));
  return {Quaterniond(axes).normalized(), corners.col(0)};
}

}  // namespace

std::vector<Pose> posesFromThreePoints(const Matrix3d& points, const Matrix3d& bearings) {
  const Vector3d to_second = points.col(1) - points.col(0);
  const Vector3d to_third = points.col(2) - points.col(0);
  const double b = to_third.squaredNorm();
  if (!(to_second.cross(to_third).squaredNorm() > 1e-12 * b * to_second.squaredNorm())) return {};
  const double a = (to_third - to_second).squaredNorm() / b;
  const double c = to_second.squaredNorm() / b;
  const double cos_12 = bearings.col(0).dot(bearings.col(1));

  // With depths s, u s and v s, the three laws of cosines give b = s^2 q(v) and u = n(v) / d(v).
  const Quartic q = quadratic(1.0, -2.0 * bearings.col(0).dot(bearings.col(2)), 1.0);
  const Quartic n = (a - c) * q + quadratic(1.0, 0.0, -1.0);
  const Quartic d = quadratic(2.0 * cos_12, -2.0 * bearings.col(1).dot(bearings.col(2)), 0.0);
  const Quartic quartic =
      product(n, n - 2.0 * cos_12 * d) + product(product(d, d), quadratic(1.0, 0.0, 0.0) - c * q);
  Eigen::Matrix4d companion = Eigen::Matrix4d::Zero();
  companion.bottomLeftCorner<3, 3>().setIdentity();
  companion.col(3) = -quartic.head<4>() / quartic[4];
  if (!companion.allFinite()) return {};

  std::vector<Pose> poses;
  const Eigen::EigenSolver<Eigen::Matrix4d> roots(companion, false);
  for (const std::complex<double>& root : roots.eigenvalues()) {
    const double v = root.real();
    const double u = valueOf(n, v) / valueOf(d, v);
    // Noise splits a double root into a complex pair.
    if (root.imag() < 0.0 || root.imag() > 1e-3 || !(u > 0.0 && v > 0.0 && std::isfinite(u)))
      continue;
    const Matrix3d seen =
        std::sqrt(b / valueOf(q, v)) * bearings * Vector3d(1.0, u, v).asDiagonal();
    poses.push_back(frameOfTriangle(points) * frameOfTriangle(seen).inverse());
  }
  return poses;
}

}  // namespace boresight
