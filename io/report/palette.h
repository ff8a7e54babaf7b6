#pragma once

#include "core/base/names.h"
#include "core/image/image.h"
#include "io/report/canvas.h"

namespace boresight {

enum class ThermalPalette : std::uint8_t { kWhiteHot, kBlackHot, kIron, kEven };
inline constexpr EnumNames<ThermalPalette, 4> kPaletteNames{
    {"White hot", "Black hot", "Iron", "Blue to yellow"}};

[[nodiscard]] Picture colourise(const Image& image, const GreyRange& range, ThermalPalette palette);

}  // namespace boresight
