#pragma once

#include <bitset>

#include "estimator/frontend/patch.h"
#include "estimator/frontend/pyramid.h"

namespace boresight {

/// ORB's steered binary tests (Rublee et al., 2011), over 31 pixels, with a pattern drawn at
/// random.
using Descriptor = std::bitset<256>;

/// The pattern lies at `where`, turned and stretched with it.
[[nodiscard]] Descriptor describe(const Pyramid& pyramid, const Warp& where);

}  // namespace boresight
