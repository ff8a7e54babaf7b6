#pragma once

#include <optional>

#include "core/geometry/rotation.h"

namespace boresight {

/// A rigid transform. One named `a_from_b` takes points in frame b to frame a.
struct Pose {
  Quaterniond rotation = Quaterniond::Identity();
  Vector3d translation = Vector3d::Zero();

  [[nodiscard]] Vector3d operator*(const Vector3d& point) const {
    return rotation * point + translation;
  }
  [[nodiscard]] Pose operator*(const Pose& other) const {
    return {(rotation * other.rotation).normalized(), *this * other.translation};
  }
  [[nodiscard]] Pose inverse() const {
    return {rotation.conjugate(), -(rotation.conjugate() * translation)};
  }
  [[nodiscard]] Eigen::Matrix4d matrix() const;
};

/// Empty unless the left 3x3 block is a proper rotation, up to the rounding of printed numbers.
[[nodiscard]] std::optional<Pose> poseFromMatrix(const Eigen::Matrix<double, 3, 4>& matrix);

/// Empty unless of unit length, up to the rounding of printed numbers. One that is of unit length
/// to working precision is returned bit for bit, so that files read back exactly.
[[nodiscard]] std::optional<Quaterniond> unitQuaternion(double w, double x, double y, double z);

/// Linear in position and along the shortest arc in rotation; `share` runs from 0 at a to 1 at b.
[[nodiscard]] Pose interpolate(const Pose& a, const Pose& b, double share);

}  // namespace boresight
