#include "calib/bundle/board_pose.h"

#include <Eigen/Dense>

#include "core/base/statistics.h"
#include "core/camera/lens_models.h"

namespace boresight {

Eigen::Matrix<double, 3, 4> placeByShape(const Board& board, const Vector2d& at,
                                         const Vector2d& spread) {
  const Vector2d unit = at.cwiseQuotient(board.halfSize());
  Eigen::Matrix<double, 3, 4> by_shape = Eigen::Matrix<double, 3, 4>::Zero();
  by_shape.row(2) << square(unit.x()), unit.prod(), square(unit.y()), 0.0;
  by_shape.col(3).head<2>() = spread;
  return by_shape;
}

Vector3d placeOf(const Board& board, int id, const BoardShape& shape) {
  const BoardPoint& point = board.points()[id];
  return Vector3d(point.at.x(), point.at.y(), 0.0) +
         placeByShape(board, point.at, point.spread) * shape;
}

Pose moved(const Pose& pose, const Vector6d& step) {
  return {(expRotation(step.head<3>()) * pose.rotation).normalized(),
          pose.translation + step.tail<3>()};
}

Vector6d stepBetween(const Pose& from, const Pose& to) {
  Vector6d step;
  step << logRotation(to.rotation * from.rotation.conjugate()), to.translation - from.translation;
  return step;
}

std::optional<Vector2d> LensGuess::project(const Vector3d& point, Matrix23d* by_point) const {
  lens_models::PlanePoint plane;
  if (!lens_models::toPlane(model, point, std::span(parameters).subspan(4), plane))
    return std::nullopt;
  const Eigen::DiagonalMatrix<double, 2> focal(parameters[0], parameters[1]);
  if (by_point != nullptr) *by_point = focal * plane.by_point;
  return focal * plane.value + Vector2d(parameters[2], parameters[3]);
}

// The direct linear transform, bearing x (H point) = 0, which holds past 90 degrees too.
Pose roughBoardPose(const Board& board, std::span<const Corner> corners,
                    std::span<const Vector3d> bearings) {
  Eigen::Matrix2Xd points(2, corners.size());
  for (Eigen::Index i = 0; i < points.cols(); ++i) points.col(i) = board.points()[corners[i].id].at;
  const Vector2d centre = points.rowwise().mean();
  points.colwise() -= centre;
  const double size = points.cwiseAbs().maxCoeff();
  Eigen::Matrix<double, 9, 9> normal = Eigen::Matrix<double, 9, 9>::Zero();
  for (Eigen::Index i = 0; i < points.cols(); ++i) {
    const Vector3d point = (points.col(i) / size).homogeneous();
    const Matrix3d across = Matrix3d::Identity() - bearings[i] * bearings[i].transpose();
    for (int entry = 0; entry < 9; ++entry)
      normal.block<3, 3>(entry / 3 * 3, entry % 3 * 3) +=
          point[entry / 3] * point[entry % 3] * across;
  }
  // Fix the homography's scale by the centre's distance along the mean bearing, which turns the
  // eigenvalue problem into a linear solve.
  Eigen::Matrix<double, 9, 1> distance = Eigen::Matrix<double, 9, 1>::Zero();
  for (const Vector3d& bearing : bearings) distance.tail<3>() += bearing;
  normal.diagonal().array() += 1e-12;
  Matrix3d h = normal.ldlt().solve(distance).reshaped(3, 3);
  h *= std::numbers::sqrt2 / h.leftCols<2>().norm();
  Matrix3d axes;
  axes << h.col(0), h.col(1), h.col(0).cross(h.col(1));
  const Quaterniond rotation(nearestRotation(axes));
  return {rotation, size * h.col(2) - rotation * Vector3d(centre.x(), centre.y(), 0.0)};
}

BoardPose refineBoardPose(const Board& board, const BoardShape& shape, const LensGuess& lens,
                          std::span<const Corner> corners, const Pose& start) {
  constexpr int kMostSteps = 12;
  BoardPose best{start};
  Pose pose = start;
  double scale_px = INFINITY;
  for (int iteration = 0; iteration < kMostSteps; ++iteration) {
    Matrix6d information = Matrix6d::Zero();
    Vector6d gradient = Vector6d::Zero();
    std::vector<double> errors;
    for (const Corner& corner : corners) {
      const Vector3d turned = pose.rotation * placeOf(board, corner.id, shape);
      Matrix23d by_point;
      const std::optional<Vector2d> pixel = lens.project(turned + pose.translation, &by_point);
      errors.push_back(pixel ? (*pixel - corner.pixel).norm() : INFINITY);
      if (!std::isfinite(errors.back())) continue;
      Eigen::Matrix<double, 2, 6> by_step;
      by_step << -by_point * skew(turned), by_point;
      const double weight = 1.0 / (1.0 + square(errors.back() / scale_px));
      information += weight * by_step.transpose() * by_step;
      gradient += weight * by_step.transpose() * (*pixel - corner.pixel);
    }
    const Vector6d step = -information.ldlt().solve(gradient);
    const double error_px = median(errors);
    if (!step.allFinite() || !std::isfinite(error_px)) break;
    const bool settled =
        iteration > 0 && step.dot(information * step) < 1e-3 * square(error_px) + 1e-12;
    if (error_px < best.error_px || settled) best = {pose, error_px, information};
    if (settled) break;
    scale_px = 4.0 * error_px + 1e-6;
    pose = moved(pose, step);
  }
  return best;
}

BoardPose locateBoard(const Board& board, const BoardShape& shape, const Lens& lens,
                      std::span<const Corner> corners) {
  std::vector<Corner> valid;
  std::vector<Vector3d> bearings;
  Vector3d middle = Vector3d::Zero();
  for (const Corner& corner : corners) {
    const std::optional<Vector3d> bearing = lens.unproject(corner.pixel);
    if (!bearing) continue;
    valid.push_back(corner);
    bearings.push_back(*bearing);
    middle += placeOf(board, corner.id, shape);
  }
  if (valid.size() < 4) return {};
  middle /= static_cast<double>(valid.size());
  const LensGuess guess{lens.model(), lens.parameters()};
  const BoardPose first =
      refineBoardPose(board, shape, guess, valid, roughBoardPose(board, valid, bearings));
  // The other tilt has the board's normal reflected in the line of sight.
  const Pose& pose = first.camera_from_board;
  const Vector3d sight = (pose * middle).normalized();
  const Vector3d normal = pose.rotation * Vector3d::UnitZ();
  const Quaterniond other =
      rotationBetween(normal, 2.0 * normal.dot(sight) * sight - normal) * pose.rotation;
  const BoardPose second =
      refineBoardPose(board, shape, guess, valid, {other, pose * middle - other * middle});
  return second.error_px < 0.9 * first.error_px ? second : first;
}

}  // namespace boresight
