#pragma once

#include <span>
#include <vector>

#include "core/image/box.h"
#include "estimator/pixels/patch.h"

namespace boresight {

struct ScoredPixel {
  Eigen::Vector2f pixel;
  float score;
};

/// The indices of up to `most` of the pixels: the best of each cell of a grid, then each cell's
/// second best, and so on. Cells are large enough to hold several, so that a strong corner is
/// selected wherever the grid lines fall.
[[nodiscard]] std::vector<std::size_t> spreadEvenly(std::span<const ScoredPixel> pixels,
                                                    const Box& image, std::size_t most);

}  // namespace boresight
