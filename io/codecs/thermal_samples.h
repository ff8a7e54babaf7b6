#pragma once

#include <span>

#include "core/image/image.h"

// Thermal images whose samples are not unsigned counts. Each rule holds for all frames alike, so
// that a point keeps its value from one frame to the next.
namespace boresight {

/// Shifts an image that was filled with the bits of signed samples up by 32768.
void shiftSignedSamples(Image& image);

/// Temperatures in degrees Celsius or in kelvin become hundredths of a kelvin, values from 0 to 1
/// fill the 16 bits, and larger values are counts already. The median tells which they are. Returns
/// false for an image with many holes, which is a depth map.
[[nodiscard]] bool fillFromReals(std::span<const float> samples, Image& image);

}  // namespace boresight
