#pragma once

#include "core/image/image.h"

namespace boresight {

/// Contrast-limited adaptive histogram equalisation, in place, from the whole 16-bit scale to
/// `output`. A tile's curve is straight within each of its 256 bins, so no depth is lost.
/// `clip_limit` is in units of an even histogram's height.
void equaliseTiles(Image& image, int tiles, float clip_limit, const GreyRange& output);

}  // namespace boresight
