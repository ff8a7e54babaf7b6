#pragma once

#include "core/image/image.h"
#include "core/params/params.h"
#include "estimator/report.h"

namespace boresight {

/// Statistics of a sample of an image's pixels, in counts.
struct ThermalLevels {
  float low = 0.0F;  ///< All but a few pixels lie between these.
  float high = 0.0F;
  /// The standard deviation from pixel to pixel, temporal or fixed, without the stripes.
  float noise = 0.0F;
  /// A hash that detects repeated images. It omits the outer rows, where some cameras embed a frame
  /// counter.
  std::uint64_t fingerprint = 0;

  [[nodiscard]] float contrast() const { return (high - low) / noise; }
};

[[nodiscard]] ThermalLevels measureLevels(const Image& raw);

/// The value of black in a conditioned image, and the number of counts from black to white.
inline constexpr int kConditionedBlack = 24576;
inline constexpr int kConditionedSpan = 255 * 64;

/// Removes dead pixels and `stripes` (if not null), blurs, and equalises by CLAHE (Pizer et al.,
/// 1987), with no step in 8 bits. Histograms span only the counts in use, which makes it quick.
void conditionThermal(const Image& raw, const ThermalLevels& levels, const Stripes* stripes,
                      const Params::Thermal& params, Image& result);

}  // namespace boresight
