#include "core/camera/lens_models.h"

#include <cmath>

namespace boresight::lens_models {
namespace {

/// (x, y) / depth, for the models that differ only in their depth.
bool divide(const Vector3d& point, double depth, const Vector3d& depth_by_point, PlanePoint& out) {
  if (!(depth > 1e-9 * point.lpNorm<1>())) return false;
  out.value = point.head<2>() / depth;
  out.by_point = (Matrix23d::Identity() - out.value * depth_by_point.transpose()) / depth;
  return true;
}

/// Distorts `out` in place and sets the coefficients' columns from `first` on. The columns before
/// those are carried through the distortion.
bool distort(Coefficients k, int first, PlanePoint& out) {
  const bool rational = k.size() == 8;
  const auto high = [&](std::size_t i) { return rational ? k[i] : 0.0; };
  const Vector2d m = out.value;
  const double s = m.squaredNorm();
  const double below = 1.0 + s * (high(5) + s * (high(6) + s * high(7)));
  if (!(below > 1e-9)) return false;
  const double gain = (1.0 + s * (k[0] + s * (k[1] + s * high(4)))) / below;
  const double gain_by_s = (k[0] + s * (2.0 * k[1] + 3.0 * s * high(4)) -
                            gain * (high(5) + s * (2.0 * high(6) + 3.0 * s * high(7)))) /
                           below;
  const Vector2d by_p1(2.0 * m.x() * m.y(), s + 2.0 * m.y() * m.y());
  const Vector2d by_p2(s + 2.0 * m.x() * m.x(), 2.0 * m.x() * m.y());
  const double mixed = 2.0 * (k[2] * m.x() + k[3] * m.y());
  Matrix2d by_m;
  by_m << gain + 2.0 * k[2] * m.y() + 6.0 * k[3] * m.x(), mixed, mixed,
      gain + 6.0 * k[2] * m.y() + 2.0 * k[3] * m.x();
  by_m += 2.0 * gain_by_s * m * m.transpose();

  out.value = gain * m + k[2] * by_p1 + k[3] * by_p2;
  out.by_point = by_m * out.by_point;
  auto& columns = out.by_coefficients;
  for (int i = 0; i < first; ++i) columns.col(i) = by_m * columns.col(i);
  const Vector2d by_k1 = m * s / below;
  columns.middleCols<4>(first) << by_k1, by_k1 * s, by_p1, by_p2;
  if (rational)
    columns.rightCols<4>() << by_k1 * s * s, -gain * by_k1, -gain * by_k1 * s,
        -gain * by_k1 * s * s;
  return true;
}

/// A radius on the plane as a function of the distance r from the axis and of z.
struct Radius {
  double value;
  double by_r;
  double by_z;
};

/// Sets value and point Jacobian of a radially symmetric model; returns the outward direction.
Vector2d spread(const Vector3d& point, double r, const Radius& radius, PlanePoint& out) {
  const bool on_axis = r < 1e-12 * std::abs(point.z());
  Vector2d outward = on_axis ? Vector2d::Zero() : Vector2d(point.head<2>() / r);
  const double gain = on_axis ? radius.by_r : radius.value / r;
  out.value = gain * point.head<2>();
  out.by_point << gain * Matrix2d::Identity() +
                      (radius.by_r - gain) * outward * outward.transpose(),
      radius.by_z * outward;
  return outward;
}

}  // namespace

bool radialTangential(const Vector3d& point, Coefficients k, PlanePoint& out) {
  return divide(point, point.z(), Vector3d::UnitZ(), out) && distort(k, 0, out);
}

bool kannalaBrandt(const Vector3d& point, Coefficients k, PlanePoint& out) {
  const double r = point.head<2>().norm();
  const double a = std::atan2(r, point.z());
  const double s = a * a;
  const double radius = a * (1.0 + s * (k[0] + s * (k[1] + s * (k[2] + s * k[3]))));
  const double slope =
      (1.0 + s * (3.0 * k[0] + s * (5.0 * k[1] + s * (7.0 * k[2] + s * 9.0 * k[3])))) /
      point.squaredNorm();
  const Vector2d by_k1 = spread(point, r, {radius, slope * point.z(), -slope * r}, out) * a * s;
  out.by_coefficients.leftCols<4>() << by_k1, by_k1 * s, by_k1 * s * s, by_k1 * s * s * s;
  return true;
}

bool doubleSphere(const Vector3d& point, Coefficients k, PlanePoint& out) {
  const double xi = k[0];
  const double alpha = k[1];
  const double first = point.norm();
  const Vector3d shifted(point.x(), point.y(), point.z() + xi * first);
  const double second = shifted.norm();
  const Vector3d by_shifted = alpha * shifted / second + (1.0 - alpha) * Vector3d::UnitZ();
  const double depth = alpha * second + (1.0 - alpha) * shifted.z();
  if (!divide(point, depth, by_shifted + by_shifted.z() * xi * point / first, out)) return false;
  out.by_coefficients.leftCols<2>() =
      -out.value / depth * Eigen::RowVector2d(by_shifted.z() * first, second - shifted.z());
  return true;
}

bool extendedUnified(const Vector3d& point, Coefficients k, PlanePoint& out) {
  const double alpha = k[0];
  const double beta = k[1];
  const Vector3d stretched(beta * point.x(), beta * point.y(), point.z());
  const double length = std::sqrt(stretched.dot(point));
  const double depth = alpha * length + (1.0 - alpha) * point.z();
  if (!divide(point, depth, alpha * stretched / length + (1.0 - alpha) * Vector3d::UnitZ(), out))
    return false;
  out.by_coefficients.leftCols<2>() =
      -out.value / depth *
      Eigen::RowVector2d(length - point.z(), 0.5 * alpha * point.head<2>().squaredNorm() / length);
  return true;
}

bool omnidirectional(const Vector3d& point, Coefficients k, PlanePoint& out) {
  const double length = point.norm();
  const double depth = point.z() + k[0] * length;
  if (!divide(point, depth, Vector3d::UnitZ() + k[0] * point / length, out)) return false;
  out.by_coefficients.col(0) = -out.value * length / depth;
  return distort(k.subspan(1), 1, out);
}

bool fieldOfView(const Vector3d& point, Coefficients k, PlanePoint& out) {
  const double w = k[0];
  if (std::abs(w) < 1e-6) {  // The limit is a pinhole.
    out.by_coefficients.col(0).setZero();
    return divide(point, point.z(), Vector3d::UnitZ(), out);
  }
  const double r = point.head<2>().norm();
  const double t = 2.0 * std::tan(0.5 * w);
  const double radius = std::atan2(t * r, point.z()) / w;
  const double below = w * (t * t * r * r + point.z() * point.z());
  const Vector2d outward = spread(point, r, {radius, t * point.z() / below, -t * r / below}, out);
  out.by_coefficients.col(0) =
      outward * ((1.0 + 0.25 * t * t) * r * point.z() / below - radius / w);
  return true;
}

}  // namespace boresight::lens_models
