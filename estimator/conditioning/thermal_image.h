#pragma once

#include "core/image/image.h"
#include "core/params/params.h"
#include "estimator/report.h"

namespace boresight {

/// What a sample of an image's pixels says, in counts.
struct ThermalLevels {
  float low = 0.0F;  ///< All but a few pixels lie between these.
  float high = 0.0F;
  float noise = 0.0F;  ///< From pixel to pixel, whether fixed or not; stripes do not count.
  /// Equal for a repeated image. It leaves out the outer rows, where some cameras count frames.
  std::uint64_t fingerprint = 0;

  [[nodiscard]] float contrast() const { return (high - low) / noise; }
};

[[nodiscard]] ThermalLevels measureLevels(const Image& raw);

/// Where black lies in a conditioned image, and the counts from there to white.
inline constexpr int kConditionedBlack = 24576;
inline constexpr int kConditionedSpan = 255 * 64;

/// Removes dead pixels and `stripes` (if not null), blurs, and equalises by CLAHE (Pizer et al.,
/// 1987), with no step in 8 bits. Histograms span only the counts in use, which makes it quick.
void conditionThermal(const Image& raw, const ThermalLevels& levels, const Stripes* stripes,
                      const Params::Thermal& params, Image& result);

}  // namespace boresight
