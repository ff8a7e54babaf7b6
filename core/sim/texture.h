#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

namespace boresight {

/// A repeating pattern of overlapping panels and discs of every size. Like a real scene it has
/// corners at any distance. Values lie around zero, mostly within one.
class Texture {
 public:
  explicit Texture(std::uint64_t seed);

  /// At (u, v) in texels, smoothed over `footprint` texels so that distant surfaces do not alias.
  [[nodiscard]] float sample(float u, float v, float footprint) const {
    // A float's bits are its base-2 logarithm, linearly interpolated between octaves.
    const float octave =
        static_cast<float>(std::bit_cast<std::int32_t>(footprint)) * 0x1p-23F - 127.0F;
    if (octave <= 0.0F) return sampleLevel(0, u, v);
    const int level = std::min(static_cast<int>(octave), kLevels - 2);
    const float fine = sampleLevel(level, u, v);
    return fine + std::min(octave - static_cast<float>(level), 1.0F) *
                      (sampleLevel(level + 1, u, v) - fine);
  }

 private:
  static constexpr int kSide = 2048;
  static constexpr int kLevels = 9;

  [[nodiscard]] float sampleLevel(int level, float u, float v) const {
    const int mask = (kSide >> level) - 1;
    const auto scale = std::bit_cast<float>((127 - level) << 23);
    const float x = u * scale - 0.5F;
    const float y = v * scale - 0.5F;
    const int column = static_cast<int>(x) - (x < 0.0F ? 1 : 0);
    const int row = static_cast<int>(y) - (y < 0.0F ? 1 : 0);
    const std::int8_t* upper =
        levels_[level].data() + static_cast<std::ptrdiff_t>(row & mask) * (mask + 1);
    const std::int8_t* lower =
        levels_[level].data() + static_cast<std::ptrdiff_t>((row + 1) & mask) * (mask + 1);
    const auto across = [&](const std::int8_t* line) {
      const int left = +line[column & mask];
      return static_cast<float>(left) + (x - static_cast<float>(column)) *
                                            static_cast<float>(line[(column + 1) & mask] - left);
    };
    const float top = across(upper);
    return (top + (y - static_cast<float>(row)) * (across(lower) - top)) * 0.01F;
  }

  std::array<std::vector<std::int8_t>, kLevels> levels_;  ///< In hundredths.
};

}  // namespace boresight
