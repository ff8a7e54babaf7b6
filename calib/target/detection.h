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
  /// The columns and rows of points seen of a board without markers, even if they did not fit it.
  Vector2i extent = Vector2i::Zero();
};

/// Fewer say too little about the lens, and are too easily found in clutter.
[[nodiscard]] inline std::size_t leastCorners(const Board& board) {
  return std::min<std::size_t>(board.target().coded() ? 8 : 12, board.points().size());
}

}  // namespace boresight
