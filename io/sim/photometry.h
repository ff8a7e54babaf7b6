#pragma once

#include <vector>

#include "core/rig/rig.h"

namespace boresight {

/// The share of the light that reaches each pixel, row by row. It follows the cos^4 law,
/// 1 / (1 + a r^2)^2 at r from the principal point, and loses `corner_loss` at half a diagonal.
[[nodiscard]] std::vector<float> vignette(const Camera& camera, double corner_loss);

/// Replaces each value by (gain * value)^(1 / gamma), scaled so that mid-grey stays mid-grey, as an
/// automatic exposure keeps it.
void encodeGamma(std::vector<float>& light, double gain, double gamma);

}  // namespace boresight
