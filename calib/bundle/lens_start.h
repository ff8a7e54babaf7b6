#pragma once

#include "calib/bundle/bundle.h"

namespace boresight {

/// How many corners of each view are used for initialisation and for comparing models.
inline constexpr std::size_t kFewCorners = 48;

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
