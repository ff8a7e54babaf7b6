#pragma once

#include <optional>
#include <span>

#include "core/geometry/rotation.h"

namespace boresight {

struct PlaneMatch {
  Vector2d at;
  Vector2d pixel;
  double weight = 1.0;
};

/// The view of a plane, or of a part of it small enough for lens distortion to be negligible.
struct Homography {
  Matrix3d matrix = Matrix3d::Identity();

  [[nodiscard]] Vector2d operator()(const Vector2d& at) const {
    return (matrix * at.homogeneous()).hnormalized();
  }
  [[nodiscard]] Matrix2d jacobian(const Vector2d& at) const;
};

/// By weighted least squares; affine where the matches cannot tell more. Empty if they lie in a
/// line.
[[nodiscard]] std::optional<Homography> fitHomography(std::span<const PlaneMatch> matches);

}  // namespace boresight
