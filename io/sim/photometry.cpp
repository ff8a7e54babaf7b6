#include "io/sim/photometry.h"

namespace boresight {

std::vector<float> vignette(const Camera& camera, double corner_loss) {
  const std::vector<double>& lens = camera.lens.value().parameters();
  const Vector2d corner = 0.5 * Vector2d(camera.width - 1, camera.height - 1);
  const double a = (1.0 / std::sqrt(1.0 - corner_loss) - 1.0) / corner.squaredNorm();
  std::vector<float> shares;
  shares.reserve(static_cast<std::size_t>(camera.width) * camera.height);
  for (int y = 0; y < camera.height; ++y) {
    for (int x = 0; x < camera.width; ++x) {
      const double secant_squared = 1.0 + a * Vector2d(x - lens[2], y - lens[3]).squaredNorm();
      shares.push_back(static_cast<float>(1.0 / (secant_squared * secant_squared)));
    }
  }
  return shares;
}

void encodeGamma(std::vector<float>& light, double gain, double gamma) {
  constexpr float kHalfScale = 0.5F;
  constexpr float kLeastLight = 1e-12F;
  const float scale = static_cast<float>(gain) / kHalfScale;
  const auto exponent = static_cast<float>(1.0 / gamma);
  // Eigen's own array is aligned, so the same pixels always take the vector log and exp, which
  // round differently from the scalar ones.
  Eigen::Map<Eigen::ArrayXf> values(light.data(), std::ssize(light));
  const Eigen::ArrayXf encoded =
      kHalfScale * (exponent * (scale * values).max(kLeastLight).log()).exp();
  values = encoded;
}

}  // namespace boresight
