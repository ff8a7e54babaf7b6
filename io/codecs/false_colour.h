#pragma once

#include <cstdint>
#include <span>

namespace boresight {

/// How colour becomes grey.
enum class Palette : std::uint8_t {
  kNatural,  ///< By brightness. That also serves thermal palettes such as iron, which brighten.
  kRainbow,  ///< By hue, from dark blue over green to dark red, whose brightness rises and falls.
};

/// Whether interleaved pixels of that many 8-bit channels were drawn in a rainbow palette.
[[nodiscard]] Palette guessPalette(std::span<const std::uint8_t> samples, std::size_t channels);

/// From 0 to 255.
[[nodiscard]] std::uint16_t rainbowLevel(int red, int green, int blue);

}  // namespace boresight
