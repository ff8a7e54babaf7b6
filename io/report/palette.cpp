#include "io/report/palette.h"

namespace boresight {
namespace {

Colour paletteColour(ThermalPalette palette, double share) {
  if (palette == ThermalPalette::kEven) return heatColour(share);
  if (palette != ThermalPalette::kIron)
    return mix(0x000000, 0xFFFFFF, palette == ThermalPalette::kWhiteHot ? share : 1.0 - share);
  constexpr std::array<Colour, 6> kGlow{0x00000A, 0x3C0A82, 0xB41E78, 0xF0641E, 0xFFC81E, 0xFFFFF0};
  const double at = share * (kGlow.size() - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(at), kGlow.size() - 2);
  return mix(kGlow[below], kGlow[below + 1], at - static_cast<double>(below));
}

}  // namespace

Picture colourise(const Image& image, const GreyRange& range, ThermalPalette palette) {
  std::array<Colour, 256> colours{};
  for (std::size_t i = 0; i < colours.size(); ++i)
    colours[i] = paletteColour(palette, static_cast<double>(i) / 255.0);
  const float gain = 255.0F / (range.white - range.black);
  Picture picture{image.width, image.height, std::vector<Colour>(image.pixels.size())};
  std::ranges::transform(image.pixels, picture.pixels.begin(), [&](std::uint16_t value) {
    return colours[static_cast<std::size_t>(
        std::clamp(gain * (static_cast<float>(value) - range.black), 0.0F, 255.0F))];
  });
  return picture;
}

}  // namespace boresight
