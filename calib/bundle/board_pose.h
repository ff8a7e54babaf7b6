#pragma once

#include <optional>
#include <span>

#include "calib/target/detection.h"
#include "core/camera/lens.h"
#include "core/geometry/pose.h"

namespace boresight {

using Vector6d = Eigen::Matrix<double, 6, 1>;
using Matrix6d = Eigen::Matrix<double, 6, 6>;

/// How a real board differs from its description: its bow, z = s0 u^2 + s1 u v + s2 v^2 in metres
/// with u and v from -1 to 1 across it, and s3, the share by which its markers are larger.
using BoardShape = Eigen::Vector4d;

/// The derivative of a point's place by the shape, which moves it linearly.
[[nodiscard]] Eigen::Matrix<double, 3, 4> placeByShape(const Board& board, const Vector2d& at,
                                                       const Vector2d& spread);
[[nodiscard]] Vector3d placeOf(const Board& board, int id, const BoardShape& shape);

/// Turns a pose by step[0..2] about its own origin, and moves it by step[3..5], both along the axes
/// of the frame that it maps into.
[[nodiscard]] Pose moved(const Pose& pose, const Vector6d& step);
/// The step that takes `from` to `to`.
[[nodiscard]] Vector6d stepBetween(const Pose& from, const Pose& to);

/// A lens's numbers while they are being solved for. Unlike a Lens it is cheap to make, and does
/// not know where it is valid.
struct LensGuess {
  LensModel model = LensModel::kEucm;
  std::vector<double> parameters;

  [[nodiscard]] std::optional<Vector2d> project(const Vector3d& point,
                                                Matrix23d* by_point = nullptr) const;
};

struct BoardPose {
  Pose camera_from_board;
  double error_px = INFINITY;  ///< The median of the corners'.
  /// About a step of `moved`, for corners with a deviation of one pixel.
  Matrix6d information = Matrix6d::Zero();
};

/// From the bearings of a board's corners alone.
[[nodiscard]] Pose roughBoardPose(const Board& board, std::span<const Corner> corners,
                                  std::span<const Vector3d> bearings);

/// The nearest best fit, with wild corners weighed down.
[[nodiscard]] BoardPose refineBoardPose(const Board& board, const BoardShape& shape,
                                        const LensGuess& lens, std::span<const Corner> corners,
                                        const Pose& start);

/// Without a guess. A small board looks much the same tilted either way, so both are tried.
[[nodiscard]] BoardPose locateBoard(const Board& board, const BoardShape& shape, const Lens& lens,
                                    std::span<const Corner> corners);

}  // namespace boresight
