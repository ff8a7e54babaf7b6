#pragma once

#include "core/image/image.h"

namespace boresight {

/// Contrast-limited adaptive histogram equalisation (CLAHE), in place, from the full 16-bit scale
/// to `output`. A tile's curve is linear within each of its 256 bins, so no bit depth is lost.
/// `clip_limit` is a multiple of the height of a uniform histogram.
void equaliseTiles(Image& image, int tiles, float clip_limit, const GreyRange& output);

}  // namespace boresight
