#include "io/codecs/false_colour.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace boresight {
namespace {

/// From 0 at blue to 4 at red, in sixths of the colour circle, and up to one more each way for
/// violet.
double hueFromBlue(int red, int green, int blue) {
  const int high = std::max({red, green, blue});
  const double range = std::max(high - std::min({red, green, blue}), 1);
  if (high == blue) return (green - red) / range;
  return high == green ? 2.0 + (red - blue) / range : 4.0 + (blue - green) / range;
}

}  // namespace

Palette guessPalette(std::span<const std::uint8_t> samples, std::size_t channels) {
  if (channels < 3) return Palette::kNatural;
  double count = 0.0;
  double pure = 0.0;
  double green = 0.0;
  for (std::size_t i = 0; i + channels <= samples.size(); i += 7 * channels) {
    const auto [low, high] = std::minmax({samples[i], samples[i + 1], samples[i + 2]});
    count += 1.0;
    if (high < 100 || 10 * low > 6 * high) continue;
    pure += 1.0;
    green += high == samples[i + 1] && high > samples[i] + 40 ? 1.0 : 0.0;
  }
  // No natural scene is bright and saturated everywhere, and palettes such as iron have no green.
  return pure > 0.9 * count && green > 0.003 * count ? Palette::kRainbow : Palette::kNatural;
}

std::uint16_t rainbowLevel(int red, int green, int blue) {
  const double hue = hueFromBlue(red, green, blue);
  // At both ends the palette goes on by darkening.
  const double darkening = (1.0 - std::max({red, green, blue}) / 255.0) * (0.5 * hue - 1.0);
  return static_cast<std::uint16_t>(
      std::clamp(std::round(42.5 * (hue + darkening + 1.0)), 0.0, 255.0));
}

}  // namespace boresight
