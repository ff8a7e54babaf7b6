#pragma once

#include <span>

#include "core/geometry/rotation.h"

namespace boresight {

struct Ray {
  Vector3d origin;
  Vector3d direction;  ///< Of unit length.
};

/// A triangulated point, parameterised by its inverse depth along the first ray.
struct RayFit {
  double inverse_depth = 0.0;  ///< Negative if the rays meet behind their origins.
  /// The condition number of the least-squares intersection. It grows as the rays become parallel.
  double condition = 0.0;
  std::size_t inliers = 0;

  /// The vector from `origin` to the point, times the inverse depth.
  [[nodiscard]] Vector3d seenFrom(const Ray& first, const Vector3d& origin) const {
    return first.direction + inverse_depth * (first.origin - origin);
  }
  [[nodiscard]] double errorRad(const Ray& first, const Ray& other) const {
    return other.direction.cross(seenFrom(first, other.origin).normalized()).norm();
  }
};

/// RANSAC over pairs of the first ray and another, then least squares on those within the
/// tolerance.
[[nodiscard]] RayFit triangulateRays(std::span<const Ray> rays, double tolerance_rad);

}  // namespace boresight
