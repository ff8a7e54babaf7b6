#pragma once

#include <array>
#include <bit>
#include <bitset>

#include "estimator/pixels/patch.h"
#include "estimator/pixels/pyramid.h"

namespace boresight {

/// ORB's steered binary tests (Rublee et al., 2011), over 31 pixels, with a pattern drawn at
/// random.
using Descriptor = std::bitset<256>;

[[nodiscard]] inline int hammingDistance(const Descriptor& a, const Descriptor& b) {
  // A SWAR population count, since baseline x86-64 has no instruction for it.
  std::uint64_t bytes = 0;
  for (std::uint64_t word : std::bit_cast<std::array<std::uint64_t, 4>>(a ^ b)) {
    word -= (word >> 1U) & 0x5555555555555555U;
    word = (word & 0x3333333333333333U) + ((word >> 2U) & 0x3333333333333333U);
    bytes += (word + (word >> 4U)) & 0x0f0f0f0f0f0f0f0fU;
  }
  const std::uint64_t pairs = (bytes + (bytes >> 8U)) & 0x00ff00ff00ff00ffU;
  return static_cast<int>((pairs * 0x0001000100010001U) >> 48U);
}

/// Describes the patch at `where`, with the test pattern warped by its linear part.
[[nodiscard]] Descriptor describe(const Pyramid& pyramid, const Warp& where);

/// Uses a more distinctive test pattern, scaled by `scale` and oriented by the intensity centroid.
[[nodiscard]] Descriptor describeOriented(const Pyramid& pyramid, const Eigen::Vector2f& pixel,
                                          float scale);

}  // namespace boresight
