#include "io/sim/texture.h"

#include <algorithm>
#include <cmath>

#include "core/base/random.h"

namespace boresight {
namespace {

constexpr int kTextureSide = 1024;
constexpr int kMidGrey = 128;
constexpr double kLevelsPerUnit = 100.0;

/// A square of grey levels that wraps around.
struct Sheet {
  int side;
  std::vector<std::uint8_t> values =
      std::vector<std::uint8_t>(static_cast<std::size_t>(side) * side, kMidGrey);

  std::uint8_t& at(int x, int y) { return values[(y & (side - 1)) * side + (x & (side - 1))]; }
  std::array<std::uint32_t, 4> square(int x, int y) {
    return {at(x, y), at(x + 1, y), at(x, y + 1), at(x + 1, y + 1)};
  }
};

void paintShape(Sheet& sheet, int size, Random& random) {
  const int left = static_cast<int>(random.uniform(0, kTextureSide));
  const int top = static_cast<int>(random.uniform(0, kTextureSide));
  const int width = static_cast<int>(size * random.uniform(0.5, 1.6));
  const bool disc = size <= 32 && random.uniform() < 0.2;
  const int height = disc ? width : static_cast<int>(size * random.uniform(0.5, 1.6));
  const double shade = kMidGrey + kLevelsPerUnit * random.uniform(-1, 1);
  // Large shapes cover what is below them; small ones only tint it.
  const double opacity = size >= 32 ? 0.85 : 0.5;
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      if (disc && std::hypot(2 * x + 1 - width, 2 * y + 1 - width) > width) continue;
      std::uint8_t& value = sheet.at(left + x, top + y);
      value = static_cast<std::uint8_t>(value + opacity * (shade - value));
    }
  }
}

}  // namespace

Texture::Texture(std::uint64_t seed) {
  Random random(seed);
  Sheet sheet{kTextureSide};
  for (int size = 128; size >= 4; size /= 2) {
    const double cover = size >= 64 ? 1.2 : 0.004 * size + 0.03;
    for (int count = static_cast<int>(cover * kTextureSide * kTextureSide / (size * size));
         count > 0; --count)
      paintShape(sheet, size, random);
  }
  for (std::vector<std::uint32_t>& level : levels_) {
    Sheet half{sheet.side / 2};
    for (int y = 0; y < sheet.side; ++y) {
      for (int x = 0; x < sheet.side; ++x) {
        const auto [a, b, c, d] = sheet.square(x, y);
        level.push_back(a | b << 8U | c << 16U | d << 24U);
        if (x % 2 == 0 && y % 2 == 0)
          half.at(x / 2, y / 2) = static_cast<std::uint8_t>((a + b + c + d + 2) / 4);
      }
    }
    sheet = std::move(half);
  }
}

Texture::Batch Texture::sampleLevel(int level, const Batch& u, const Batch& v) const {
  const int side = kTextureSide >> level;
  const float scale = static_cast<float>(side) / kTextureSide;
  Batch across;
  Batch down;
  Eigen::Array<int, kBatch, 1> index;
  for (int i = 0; i < kBatch; ++i) {
    const float x = u[i] * scale - 0.5F;
    const float y = v[i] * scale - 0.5F;
    const int column = static_cast<int>(x) - (x < 0.0F ? 1 : 0);
    const int row = static_cast<int>(y) - (y < 0.0F ? 1 : 0);
    across[i] = x - static_cast<float>(column);
    down[i] = y - static_cast<float>(row);
    index[i] = (row & (side - 1)) * side + (column & (side - 1));
  }
  Eigen::Array<std::uint32_t, kBatch, 1> packed;
  for (int i = 0; i < kBatch; ++i) packed[i] = levels_[level][index[i]];
  Batch values;
  for (int i = 0; i < kBatch; ++i) {
    const auto texel = [&](unsigned shift) {
      return static_cast<float>(static_cast<int>(packed[i] >> shift & 0xFFU));
    };
    const float top = texel(0) + across[i] * (texel(8) - texel(0));
    values[i] = top + down[i] * (texel(16) + across[i] * (texel(24) - texel(16)) - top);
  }
  return values;
}

Texture::Batch Texture::sample(const Batch& u, const Batch& v, const Batch& footprint,
                               float typical_footprint) const {
  const int level = std::min(std::ilogb(std::max(1.0F, typical_footprint)), kLevels - 2);
  Batch values = sampleLevel(level, u, v);
  if (typical_footprint > 1.0F) {
    const Batch coarse_share =
        (footprint / static_cast<float>(1 << level) - 1.0F).max(0.0F).min(1.0F);
    values += coarse_share * (sampleLevel(level + 1, u, v) - values);
  }
  return (values - kMidGrey) * static_cast<float>(1.0 / kLevelsPerUnit);
}

}  // namespace boresight
