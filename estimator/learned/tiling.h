#pragma once

#include <vector>

#include "core/image/box.h"

namespace boresight {

/// How an image is put through a network that takes one size only.
struct Tiling {
  struct Tile {
    Box input;  ///< It may reach past the image.
    Box kept;   ///< The part whose keypoints are kept. These boxes partition the image.
  };

  /// The size to which the image is shrunk before it is tiled.
  int width = 0;
  int height = 0;
  std::vector<Tile> tiles;
};

/// An image up to a quarter too large is shrunk. A larger one is cut into up to four tiles, which
/// overlap as far as they can, and is shrunk to fit those.
[[nodiscard]] Tiling planTiles(const Box& image, const Box& input);

}  // namespace boresight
