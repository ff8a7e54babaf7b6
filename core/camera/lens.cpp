#include "core/camera/lens.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "core/camera/lens_models.h"

namespace boresight {
namespace {

using lens_models::PlanePoint;

constexpr int kRadiusSteps = 128;

struct ModelDefinition {
  bool (*map)(const Vector3d&, lens_models::Coefficients, PlanePoint&);
  std::vector<std::string> coefficients;
};

const ModelDefinition& definition(LensModel model) {
  static const std::array<ModelDefinition, kLensModelNames.names.size()> kDefinitions{{
      {lens_models::radialTangential, {"k1", "k2", "p1", "p2"}},
      {lens_models::radialTangential, {"k1", "k2", "p1", "p2", "k3", "k4", "k5", "k6"}},
      {lens_models::kannalaBrandt, {"k1", "k2", "k3", "k4"}},
      {lens_models::doubleSphere, {"xi", "alpha"}},
      {lens_models::extendedUnified, {"alpha", "beta"}},
      {lens_models::omnidirectional, {"xi", "k1", "k2", "p1", "p2"}},
      {lens_models::fieldOfView, {"w"}},
  }};
  return kDefinitions.at(static_cast<std::size_t>(model));
}

bool toPlane(const Lens& lens, const Vector3d& point, PlanePoint& out) {
  return lens_models::toPlane(lens.model(), point, std::span(lens.parameters()).subspan(4), out);
}

Vector3d bearingAt(double angle, const Vector2d& outward) {
  return {std::sin(angle) * outward.x(), std::sin(angle) * outward.y(), std::cos(angle)};
}

}  // namespace

bool lens_models::toPlane(LensModel model, const Vector3d& point, Coefficients k, PlanePoint& out) {
  return definition(model).map(point, k, out);
}

std::pair<double, double> lensParameterRange(LensModel model, const std::string& name) {
  if (name == "fx" || name == "fy") return {1.0, 1e6};
  if (name == "alpha") return {0.0, 1.0};
  if (name == "beta") return {1e-3, 1e3};
  if (name == "xi") return {-0.999, model == LensModel::kDs ? 10.0 : 100.0};
  if (name == "w") return {0.0, 3.1};
  return {-1e6, 1e6};
}

std::vector<std::string> lensParameterNames(LensModel model) {
  std::vector<std::string> names{"fx", "fy", "cx", "cy"};
  std::ranges::copy(definition(model).coefficients, std::back_inserter(names));
  return names;
}

Lens::Lens(LensModel model, std::vector<double> parameters, const Place& place)
    : model_(model), parameters_(std::move(parameters)) {
  const std::vector<std::string> names = lensParameterNames(model);
  if (parameters_.size() != names.size()) {
    throw Error(
        place,
        fmt::format("a {} lens was given {} numbers", kLensModelNames[model], parameters_.size()),
        "Give " + joinNames(names));
  }
  for (std::size_t i = 0; i < names.size(); ++i) {
    const auto [min, max] = lensParameterRange(model, names[i]);
    if (!(parameters_[i] >= min && parameters_[i] <= max)) {
      throw Error(place, fmt::format("{} is {}, out of range", names[i], parameters_[i]),
                  fmt::format("Use {:g} to {:g}", min, max));
    }
  }
  findValidCone();
  if (valid_angle_ <= 0.0) {
    throw Error(place, "the distortion folds the image over at its centre",
                "Check the order of " + joinNames(names));
  }
}

// Each model stops being one to one where its Jacobian on the sphere first loses rank. Searching
// for that angle serves all of them, the polynomial ones included, which have no closed form for
// it.
void Lens::findValidCone() {
  constexpr double kStep = 0.25 * kDegree;
  const auto regular = [&](double angle) {
    for (int azimuth = 0; azimuth < 8; ++azimuth) {
      const Vector2d outward(std::cos(azimuth * kPi / 4), std::sin(azimuth * kPi / 4));
      PlanePoint plane;
      if (!toPlane(*this, bearingAt(angle, outward), plane)) return false;
      const Vector3d normal = plane.by_point.row(0).cross(plane.by_point.row(1));
      if (!(normal.dot(bearingAt(angle, outward)) > 1e-4 && plane.value.dot(outward) > 0.0 &&
            plane.value.norm() < 100.0))
        return false;
    }
    return true;
  };
  while (valid_angle_ < 179.0 * kDegree && regular(valid_angle_ + kStep)) valid_angle_ += kStep;
  valid_cosine_ = std::cos(valid_angle_);
  for (int i = 0; i <= kRadiusSteps; ++i) {
    PlanePoint plane;
    const bool defined =
        toPlane(*this, bearingAt(valid_angle_ * i / kRadiusSteps, Vector2d::UnitX()), plane);
    radii_.push_back(defined ? plane.value.norm() : 0.0);
  }
}

Lens Lens::withPinhole(const Vector2d& focal_px, const Vector2d& principal_point_px) const {
  Lens changed = *this;
  Eigen::Map<Eigen::Vector4d>(changed.parameters_.data()) << focal_px, principal_point_px;
  return changed;
}

std::optional<Vector2d> Lens::project(const Vector3d& point, Matrix23d* by_point,
                                      Eigen::Matrix2Xd* by_parameters) const {
  PlanePoint plane;
  if (!(point.z() > valid_cosine_ * point.norm()) || !toPlane(*this, point, plane))
    return std::nullopt;
  const Eigen::DiagonalMatrix<double, 2> focal(parameters_[0], parameters_[1]);
  if (by_point != nullptr) *by_point = focal * plane.by_point;
  if (by_parameters != nullptr) {
    const auto count = static_cast<Eigen::Index>(parameters_.size());
    by_parameters->resize(2, count);
    *by_parameters << Matrix2d(plane.value.asDiagonal()), Matrix2d::Identity(),
        focal * plane.by_coefficients.leftCols(count - 4);
  }
  return focal * plane.value + Vector2d(parameters_[2], parameters_[3]);
}

std::optional<Vector3d> Lens::unproject(const Vector2d& pixel, Matrix23d* pixel_by_bearing) const {
  const Vector2d plane((pixel.x() - parameters_[2]) / parameters_[0],
                       (pixel.y() - parameters_[3]) / parameters_[1]);
  const double radius = plane.norm();
  if (!std::isfinite(radius)) return std::nullopt;
  const auto above = std::upper_bound(radii_.begin() + 1, radii_.end() - 1, radius);
  const double share = std::min((radius - *(above - 1)) / (*above - *(above - 1)), 0.9);
  const double angle =
      valid_angle_ * (static_cast<double>(above - radii_.begin() - 1) + share) / kRadiusSteps;
  Vector3d bearing = bearingAt(angle, plane.normalized());

  // Newton's method on the sphere; a step that leaves the cone is halved.
  Vector3d step = Vector3d::Zero();
  for (int iteration = 0; iteration < 40; ++iteration) {
    const Vector3d candidate = (bearing + step).normalized();
    Matrix23d jacobian;
    const std::optional<Vector2d> projected = project(candidate, &jacobian);
    if (!projected) {
      step *= 0.5;
      continue;
    }
    bearing = candidate;
    if ((pixel - *projected).squaredNorm() < 1e-16) {
      if (pixel_by_bearing != nullptr) *pixel_by_bearing = jacobian;
      return bearing;
    }
    step = bearingByPixel(jacobian) * (pixel - *projected);
  }
  return std::nullopt;
}

}  // namespace boresight
