#include "core/geometry/pose.h"

#include <cmath>

namespace boresight {
namespace {

constexpr double kPrintedTolerance = 0.02;

}  // namespace

Eigen::Matrix4d Pose::matrix() const {
  Eigen::Matrix4d result = Eigen::Matrix4d::Identity();
  result.topLeftCorner<3, 3>() = rotation.toRotationMatrix();
  result.topRightCorner<3, 1>() = translation;
  return result;
}

std::optional<Pose> poseFromMatrix(const Eigen::Matrix<double, 3, 4>& matrix) {
  if (!matrix.allFinite()) return std::nullopt;
  const Matrix3d rotation = nearestRotation(matrix.leftCols<3>());
  if (!((rotation - matrix.leftCols<3>()).norm() < kPrintedTolerance)) return std::nullopt;
  return Pose{Quaterniond(rotation).normalized(), matrix.col(3)};
}

std::optional<Quaterniond> unitQuaternion(double w, double x, double y, double z) {
  const Quaterniond rotation(w, x, y, z);
  const double error = std::abs(rotation.norm() - 1.0);
  if (!(error < kPrintedTolerance)) return std::nullopt;
  return error < 1e-14 ? rotation : rotation.normalized();
}

Pose interpolate(const Pose& a, const Pose& b, double share) {
  return {a.rotation.slerp(share, b.rotation).normalized(),
          a.translation + share * (b.translation - a.translation)};
}

}  // namespace boresight
