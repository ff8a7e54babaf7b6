#include "calib/target/homography.h"

#include <Eigen/Dense>

namespace boresight {

Matrix2d Homography::jacobian(const Vector2d& at) const {
  return (matrix.topLeftCorner<2, 2>() - (*this)(at)*matrix.bottomLeftCorner<1, 2>()) /
         matrix.row(2).dot(at.homogeneous());
}

std::optional<Homography> fitHomography(std::span<const PlaneMatch> matches) {
  Eigen::Vector4d mean = Eigen::Vector4d::Zero();
  double total = 0.0;
  for (const auto& [at, pixel, weight] : matches) {
    mean += weight * Eigen::Vector4d(at.x(), at.y(), pixel.x(), pixel.y());
    total += weight;
  }
  mean /= total;
  Matrix2d spread = Matrix2d::Zero();
  double pixel_spread = 0.0;
  for (const auto& [at, pixel, weight] : matches) {
    spread += weight / total * (at - mean.head<2>()) * (at - mean.head<2>()).transpose();
    pixel_spread += weight / total * (pixel - mean.tail<2>()).squaredNorm();
  }
  if (!(spread.determinant() > 1e-4 * spread.squaredNorm() && pixel_spread > 0.0))
    return std::nullopt;
  const auto normaliser = [](const Vector2d& centre, double variance) {
    return Eigen::Scaling(1.0 / std::sqrt(variance)) * Eigen::Translation2d(-centre);
  };
  const Eigen::Affine2d from = normaliser(mean.head<2>(), spread.trace());
  const Eigen::Affine2d to = normaliser(mean.tail<2>(), pixel_spread);

  using Row = Eigen::Matrix<double, 8, 1>;
  Eigen::Matrix<double, 8, 8> normal = Eigen::Matrix<double, 8, 8>::Zero();
  Row gradient = Row::Zero();
  for (const PlaneMatch& match : matches) {
    const Vector2d at = from * match.at;
    const Vector2d pixel = to * match.pixel;
    for (int axis = 0; axis < 2; ++axis) {
      Row row = Row::Zero();
      row.segment<3>(3 * axis) = at.homogeneous();
      row.tail<2>() = -pixel[axis] * at;
      normal += match.weight / total * row * row.transpose();
      gradient += match.weight / total * pixel[axis] * row;
    }
  }
  normal.diagonal().tail<2>().array() += 1e-4;
  const Row h = normal.llt().solve(gradient);
  const Matrix3d unit{{h[0], h[1], h[2]}, {h[3], h[4], h[5]}, {h[6], h[7], 1.0}};
  return Homography{to.inverse().matrix() * unit * from.matrix()};
}

}  // namespace boresight
