#include "core/sim/texture.h"

#include <cmath>

#include "core/base/random.h"

namespace boresight {

Texture::Texture(std::uint64_t seed) {
  Random random(seed);
  std::vector<std::int8_t>& base = levels_[0];
  base.assign(std::size_t{kSide} * kSide, 0);
  const auto texel = [](std::vector<std::int8_t>& level, int side, int x, int y) -> std::int8_t& {
    return level[static_cast<std::size_t>(y & (side - 1)) * side + (x & (side - 1))];
  };
  // Large shapes cover what is below them; small ones only tint it.
  for (int size = 256; size >= 4; size /= 2) {
    const double cover = size >= 128 ? 1.5 : 0.12;
    const double opacity = size >= 32 ? 0.85 : 0.55;
    for (int count = static_cast<int>(cover * kSide * kSide / (size * size)); count > 0; --count) {
      const int left = static_cast<int>(random.uniform(0, kSide));
      const int top = static_cast<int>(random.uniform(0, kSide));
      const int width = static_cast<int>(size * random.uniform(0.5, 1.6));
      const bool disc = size <= 32 && random.uniform() < 0.2;
      const int height = disc ? width : static_cast<int>(size * random.uniform(0.5, 1.6));
      const double shade = random.uniform(-100, 100);
      for (int y = 0; y < height; ++y) {
        for (int x = 0; x < width; ++x) {
          if (disc && std::hypot(2 * x + 1 - width, 2 * y + 1 - width) > width) continue;
          std::int8_t& value = texel(base, kSide, left + x, top + y);
          value = static_cast<std::int8_t>(value + opacity * (shade - value));
        }
      }
    }
  }
  for (int level = 1; level < kLevels; ++level) {
    const int side = kSide >> level;
    levels_[level].resize(static_cast<std::size_t>(side) * side);
    for (int y = 0; y < side; ++y) {
      for (int x = 0; x < side; ++x) {
        int sum = 0;
        for (int corner = 0; corner < 4; ++corner)
          sum += texel(levels_[level - 1], 2 * side, 2 * x + corner % 2, 2 * y + corner / 2);
        texel(levels_[level], side, x, y) = static_cast<std::int8_t>((sum + 2) >> 2);
      }
    }
  }
}

}  // namespace boresight
