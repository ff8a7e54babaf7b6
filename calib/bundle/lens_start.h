#pragma once

#include "calib/bundle/bundle.h"

namespace boresight {

/// Of each view, while starting and comparing models.
inline constexpr std::size_t kFewCorners = 48;

/// About that many at most, from all over the board.
[[nodiscard]] std::vector<Corner> spreadCorners(const std::vector<Corner>& corners,
                                                std::size_t most);

/// Of a range of lenses from a long one to a fisheye, the one under which the board looks most like
/// a flat, rigid one. Partial views serve as well as whole ones.
[[nodiscard]] LensGuess startLens(const Board& board, const Vector2d& size,
                                  std::span<const Shot> shots);

/// A start in another model for a lens of the extended unified one.
[[nodiscard]] LensGuess convertLens(const LensGuess& unified, LensModel model);

}  // namespace boresight
