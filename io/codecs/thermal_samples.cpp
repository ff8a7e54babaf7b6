#include "io/codecs/thermal_samples.h"

#include <cmath>

#include "core/base/statistics.h"

namespace boresight {

void shiftSignedSamples(Image& image) {
  for (std::uint16_t& pixel : image.pixels) pixel ^= 0x8000U;
}

bool fillFromReals(std::span<const float> samples, Image& image) {
  constexpr float kHottestCelsius = 150.0F;
  constexpr float kHottestKelvin = 650.0F;
  std::vector<float> finite;
  std::ranges::copy_if(samples, std::back_inserter(finite),
                       [](float value) { return std::isfinite(value); });
  if (finite.empty() || 20 * finite.size() < 19 * samples.size()) return false;
  const auto [least, most] = std::ranges::minmax(finite);
  const float usual = median(std::move(finite));
  double gain = usual < kHottestKelvin ? 100.0 : 1.0;
  double zero = usual < kHottestCelsius ? -273.15 : 0.0;
  if (least >= 0.0F && most <= 1.0F) {
    gain = UINT16_MAX;
    zero = 0.0;
  }
  std::ranges::transform(samples, image.pixels.begin(), [&](float value) {
    const double count = gain * ((std::isfinite(value) ? value : usual) - zero);
    return static_cast<std::uint16_t>(std::lround(std::clamp<double>(count, 0.0, UINT16_MAX)));
  });
  return true;
}

}  // namespace boresight
