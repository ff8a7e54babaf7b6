#pragma once

#include <span>

#include "core/camera/lens.h"

// The shape of each lens: the map from a point to the image plane at unit focal length. Each
// function returns false where its formula is undefined; Lens narrows that to where it is unique.
namespace boresight::lens_models {

inline constexpr int kMostCoefficients = 8;

struct PlanePoint {
  Vector2d value;
  Matrix23d by_point;
  /// Only as many columns as the model has coefficients are set.
  Eigen::Matrix<double, 2, kMostCoefficients> by_coefficients;
};

using Coefficients = std::span<const double>;

/// The map of that model, for coefficients that change too often to make a Lens of each set.
bool toPlane(LensModel model, const Vector3d& point, Coefficients k, PlanePoint& out);

/// Brown-Conrady: k1 k2 p1 p2, and for OpenCV's rational model k3 k4 k5 k6 as well.
bool radialTangential(const Vector3d& point, Coefficients k, PlanePoint& out);
/// Kannala and Brandt: radius = a + k1 a^3 + k2 a^5 + k3 a^7 + k4 a^9, at angle a from the axis.
bool kannalaBrandt(const Vector3d& point, Coefficients k, PlanePoint& out);
/// The double sphere of Usenko, Demmel and Cremers: xi alpha.
bool doubleSphere(const Vector3d& point, Coefficients k, PlanePoint& out);
/// The extended unified model of Khomutenko, Garcia and Martinet: alpha beta.
bool extendedUnified(const Vector3d& point, Coefficients k, PlanePoint& out);
/// Mei and Rives' unified model with radial-tangential distortion: xi k1 k2 p1 p2.
bool omnidirectional(const Vector3d& point, Coefficients k, PlanePoint& out);
/// Devernay and Faugeras: radius = atan(2 tan(w / 2) tan a) / w.
bool fieldOfView(const Vector3d& point, Coefficients k, PlanePoint& out);

}  // namespace boresight::lens_models
