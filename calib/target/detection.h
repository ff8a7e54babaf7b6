#pragma once

#include <vector>

#include "core/image/corner.h"
#include "io/board/board.h"

namespace boresight {

/// A board as it was found in one image.
struct Detection {
  std::vector<Corner> corners;  ///< By id; none if the board was not found.
  int polarity = 1;             ///< -1 if what is printed dark appears light.
  bool mirrored = false;        ///< Seen from behind or in a mirror. Only markers can tell.
  double blur_px = 0.0;         ///< The deviation of the blur across its edges.
  double disc_radius_m = 0.0;
  /// For a board without markers, the columns and rows seen, even if they do not match the target.
  Vector2i extent = Vector2i::Zero();
};

/// The fewest corners of a usable detection. Fewer say too little about the lens, and are too
/// easily found in clutter.
[[nodiscard]] inline std::size_t leastCorners(const Board& board) {
  return std::min<std::size_t>(board.target().coded() ? 8 : 12, board.points().size());
}

}  // namespace boresight
