#pragma once

#include <optional>
#include <span>

#include "calib/target/detection.h"
#include "core/camera/lens.h"
#include "core/geometry/pose.h"

namespace boresight {

using Vector6d = Eigen::Matrix<double, 6, 1>;
using Matrix6d = Eigen::Matrix<double, 6, 6>;

/// How a real board differs from its description. s0 to s2 give its bow, z = s0 u^2 + s1 u v + s2
/// v^2 in metres, with u and v from -1 to 1 across it. s3 is the fraction by which its markers are
/// larger than stated.
using BoardShape = Eigen::Vector4d;

/// The Jacobian of a board point's position with respect to the shape, in which it is linear.
[[nodiscard]] Eigen::Matrix<double, 3, 4> placeByShape(const Board& board, const Vector2d& at,
                                                       const Vector2d& spread);
[[nodiscard]] Vector3d placeOf(const Board& board, int id, const BoardShape& shape);

/// The pose retraction: rotates a pose by step[0..2] about its own origin and translates it by
/// step[3..5], both in the axes of the frame that it maps into.
[[nodiscard]] Pose moved(const Pose& pose, const Vector6d& step);
/// The step that takes `from` to `to`.
[[nodiscard]] Vector6d stepBetween(const Pose& from, const Pose& to);

/// A lens's parameters during optimisation. Unlike a Lens it is cheap to construct, and does not
/// know its valid domain.
struct LensGuess {
  LensModel model = LensModel::kEucm;
  std::vector<double> parameters;

  [[nodiscard]] std::optional<Vector2d> project(const Vector3d& point,
                                                Matrix23d* by_point = nullptr) const;
};

struct BoardPose {
  Pose camera_from_board;
  double error_px = INFINITY;  ///< The median reprojection error of the corners.
  /// The information matrix of a step of `moved`, for corners with a deviation of one pixel.
  Matrix6d information = Matrix6d::Zero();
};

/// A closed-form initial pose from the bearings of the board's corners.
[[nodiscard]] Pose roughBoardPose(const Board& board, std::span<const Corner> corners,
                                  std::span<const Vector3d> bearings);

/// Refines `start` by Gauss-Newton, with Cauchy weights against outlying corners.
[[nodiscard]] BoardPose refineBoardPose(const Board& board, const BoardShape& shape,
                                        const LensGuess& lens, std::span<const Corner> corners,
                                        const Pose& start);

/// Solves the planar PnP problem without an initial guess. A small board looks much the same tilted
/// either way, so both solutions are refined and compared.
[[nodiscard]] BoardPose locateBoard(const Board& board, const BoardShape& shape, const Lens& lens,
                                    std::span<const Corner> corners);

}  // namespace boresight
