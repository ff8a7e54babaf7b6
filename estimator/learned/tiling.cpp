#include "estimator/learned/tiling.h"

#include <algorithm>
#include <cmath>

namespace boresight {
namespace {

constexpr double kMostShrinking = 1.25;
constexpr int kMostTiles = 4;

/// The tiles along one axis of the image.
struct TileAxis {
  int length;
  int tile;
  int count = static_cast<int>(std::ceil(length / (kMostShrinking * tile)));

  [[nodiscard]] double fittingScale() const { return 1.0 * count * tile / length; }
  [[nodiscard]] int start(int number) const {
    return count == 1 ? 0 : std::max(0, length - tile) * number / (count - 1);
  }
  /// Midway through that tile's overlap with the one before it.
  [[nodiscard]] int seam(int number) const {
    if (number == 0) return 0;
    return number == count ? length
                           : std::min(length, (start(number - 1) + tile + start(number)) / 2);
  }
};

}  // namespace

Tiling planTiles(const Box& image, const Box& input) {
  TileAxis across{image.width, input.width};
  TileAxis down{image.height, input.height};
  while (across.count * down.count > kMostTiles)
    --(across.count > down.count ? across : down).count;
  const double scale = std::min({1.0, across.fittingScale(), down.fittingScale()});
  for (TileAxis* axis : {&across, &down}) {
    axis->length = std::clamp(static_cast<int>(std::lround(scale * axis->length)), 1,
                              axis->count * axis->tile);
    axis->count = (axis->length + axis->tile - 1) / axis->tile;
  }
  Tiling tiling{across.length, down.length, {}};
  for (int row = 0; row < down.count; ++row) {
    for (int column = 0; column < across.count; ++column) {
      tiling.tiles.push_back(
          {{across.start(column), down.start(row), input.width, input.height},
           {across.seam(column), down.seam(row), across.seam(column + 1) - across.seam(column),
            down.seam(row + 1) - down.seam(row)}});
    }
  }
  return tiling;
}

}  // namespace boresight
