#pragma once

#include "calib/bundle/bundle.h"

namespace boresight {

/// How many corners of each view are used for initialisation and for comparing models.
inline constexpr std::size_t kFewCorners = 48;

/// The bearing, of unit length, of a point on the image plane of a unified lens with beta = 1.
/// A point beyond the lens's rim, where (2 alpha - 1) r^2 exceeds one, counts as on it.
template <typename T>
[[nodiscard]] Eigen::Matrix<T, 3, 1> unifiedBearing(const Eigen::Matrix<T, 2, 1>& plane,
                                                    const T& alpha) {
  using std::sqrt;
  const T r2 = plane.squaredNorm();
  const T root = 1.0 - (2.0 * alpha - 1.0) * r2;
  const T z =
      (1.0 - alpha * alpha * r2) / (alpha * sqrt(root > T(1e-8) ? root : T(1e-8)) + 1.0 - alpha);
  return Eigen::Matrix<T, 3, 1>(plane.x(), plane.y(), z).normalized();
}

/// Picks at most about `most` corners, spread over the whole board.
[[nodiscard]] std::vector<Corner> spreadCorners(const std::vector<Corner>& corners,
                                                std::size_t most);

/// Initialises a lens by a grid search, from telephoto to fisheye, for the one under which the
/// views best fit a flat, rigid board. Partial views serve as well as whole ones.
[[nodiscard]] LensGuess startLens(const Board& board, const Vector2d& size,
                                  std::span<const BoardObservation> observations);

/// Converts an extended unified (EUCM) lens into an initial guess for another model.
[[nodiscard]] LensGuess convertLens(const LensGuess& unified, LensModel model);

}  // namespace boresight
