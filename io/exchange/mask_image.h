#pragma once

#include "core/image/image.h"
#include "core/image/mask.h"

// Converts between a camera's mask polygons and an image that is white where it is masked.
namespace boresight {

/// An 8-bit image that is 255 at each pixel whose centre a mask covers, and 0 elsewhere.
[[nodiscard]] Image paintMasks(std::span<const Mask> masks, int width, int height);

/// The tolerance at which nothing is widened. Any less would follow each step of a slanted edge.
inline constexpr double kFinestTracePx = 1.0;

struct TracedMasks {
  std::vector<Mask> masks;
  double tolerance_px = 0.0;  ///< How far an outline may stray from the one in the image.
};

/// Traces the outlines, holes included, of all that is brighter than half of the full scale. The
/// tolerance is doubled from kFinestTracePx until there are at most `most_masks` (at least 1) of at
/// most kMostMaskCorners each. With a raised tolerance, the outlines err only outwards.
[[nodiscard]] TracedMasks traceMasks(const Image& image, std::size_t most_masks = kMostMasks);

}  // namespace boresight
