#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/base/error.h"
#include "core/base/names.h"
#include "core/geometry/rotation.h"

namespace boresight {

enum class LensModel : std::uint8_t { kRadtan, kRadtan8, kKb4, kDs, kEucm, kOmni, kFov };
inline constexpr EnumNames<LensModel, 7> kLensModelNames{
    {"radtan", "radtan8", "kb4", "ds", "eucm", "omni", "fov"}};

/// "fx", "fy", "cx", "cy" (pixels), then the model's own coefficients.
[[nodiscard]] std::vector<std::string> lensParameterNames(LensModel model);
/// The least and the greatest value of the parameter of that name.
[[nodiscard]] std::pair<double, double> lensParameterRange(LensModel model,
                                                           const std::string& name);

/// Maps points in the camera's frame (x right, y down, z forward) to pixels, (0, 0) being the
/// centre of the top-left one. It is valid in the cone around the axis within which the map is one
/// to one.
class Lens {
 public:
  /// Throws an Error at `place` if the parameters describe no lens.
  Lens(LensModel model, std::vector<double> parameters, const Place& place = {});

  [[nodiscard]] LensModel model() const { return model_; }
  [[nodiscard]] const std::vector<double>& parameters() const { return parameters_; }
  /// The half-angle of the valid cone, in radians.
  [[nodiscard]] double validAngle() const { return valid_angle_; }

  /// The same distortion with other focal lengths, which must be positive, and another centre.
  [[nodiscard]] Lens withPinhole(const Vector2d& focal_px,
                                 const Vector2d& principal_point_px) const;

  /// Empty outside the valid cone. A caller compiled for other vector instructions than the library
  /// must size `by_parameters` itself, since Eigen then allocates differently.
  [[nodiscard]] std::optional<Vector2d> project(const Vector3d& point,
                                                Matrix23d* by_point = nullptr,
                                                Eigen::Matrix2Xd* by_parameters = nullptr) const;

  /// The unit bearing, and the Jacobian of `project` there. Empty outside the valid cone's image.
  [[nodiscard]] std::optional<Vector3d> unproject(const Vector2d& pixel,
                                                  Matrix23d* pixel_by_bearing = nullptr) const;

 private:
  void findValidCone();

  LensModel model_;
  std::vector<double> parameters_;
  double valid_angle_ = 0.0;
  double valid_cosine_ = 1.0;
  /// Radius on the image plane at even steps of angle across the cone, to start `unproject` from.
  std::vector<double> radii_;
};

/// The step along the unit sphere for a step in pixels: the right inverse of a lens's Jacobian.
[[nodiscard]] inline Eigen::Matrix<double, 3, 2> bearingByPixel(const Matrix23d& pixel_by_bearing) {
  return pixel_by_bearing.transpose() * (pixel_by_bearing * pixel_by_bearing.transpose()).inverse();
}

}  // namespace boresight
