#pragma once

#include <optional>

#include "estimator/measurement/measurements.h"

namespace boresight {

/// The error in pixels, to first order, of a point in the camera's frame at any scale. Empty if it
/// is nowhere near the observed direction.
[[nodiscard]] inline std::optional<Vector2d> reprojectionError(const Observation& seen,
                                                               const Vector3d& point,
                                                               Matrix23d* by_point = nullptr) {
  const double along = seen.bearing.dot(point);
  if (!(along > 0.0 && along * along > 0.1 * point.squaredNorm())) return std::nullopt;
  Vector2d error = seen.pixel_by_bearing * point / along;
  if (by_point != nullptr)
    *by_point = (seen.pixel_by_bearing - error * seen.bearing.transpose()) / along;
  return error;
}

}  // namespace boresight
