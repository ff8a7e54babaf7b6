#include "estimator/frontend/image_quality.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/base/statistics.h"

namespace boresight {

ImageQuality measureQuality(const Image& image) {
  constexpr int kFine = 2;
  constexpr int kCoarse = 8;
  constexpr double kLeastContrast = 3.0;
  constexpr int kDarkLevel = 20;
  constexpr int kBrightLevel = 250;
  // Odd, so that it does not fall in step with a codec's blocks.
  const int stride = 1 + 2 * static_cast<int>(std::sqrt(image.pixels.size() / 10000));
  Eigen::Array2d noise = Eigen::Array2d::Zero();
  Eigen::Array2d fine = Eigen::Array2d::Zero();
  Eigen::Array2d coarse = Eigen::Array2d::Zero();
  int samples = 0;
  int dark = 0;
  int bright = 0;
  for (int y = kCoarse; y < image.height - kCoarse; y += stride) {
    for (int x = kCoarse; x < image.width - kCoarse; x += stride) {
      const std::uint16_t* pixel = image.row(y) + x;
      const auto second_difference = [&](std::ptrdiff_t step) {
        const std::ptrdiff_t down = step * image.width;
        return Eigen::Array2d(square(pixel[-step] + pixel[step] - 2 * *pixel),
                              square(pixel[-down] + pixel[down] - 2 * *pixel));
      };
      noise += second_difference(1);
      fine += second_difference(kFine);
      coarse += second_difference(kCoarse);
      ++samples;
      dark += *pixel < kDarkLevel ? 1 : 0;
      bright += *pixel >= kBrightLevel ? 1 : 0;
    }
  }
  ImageQuality quality;
  // White noise has the same second difference at any spacing, so subtracting the one at 1 px
  // removes it. Blur cannot be judged along an axis that shows little but noise.
  for (int axis = 0; axis < 2; ++axis) {
    if (coarse[axis] > kLeastContrast * noise[axis])
      quality.detail = std::fmin(quality.detail,
                                 static_cast<float>((fine - noise)[axis] / (coarse - noise)[axis]));
  }
  // Exposure is judged only for 8-bit images, since the range that a 16-bit sensor uses is unknown.
  if (image.bit_depth == 8 && samples > 0) {
    quality.dark_share = static_cast<float>(dark) / static_cast<float>(samples);
    quality.bright_share = static_cast<float>(bright) / static_cast<float>(samples);
  }
  return quality;
}

ImageFault findImageFault(const ImageQuality& quality) {
  constexpr float kDarkestShare = 0.95F;
  constexpr float kBrightestShare = 0.6F;
  // A blur of about 2.3 px deviation, or a streak of 8 px.
  constexpr float kLeastDetail = 0.02F;
  if (quality.dark_share > kDarkestShare) return ImageFault::kDark;
  if (quality.bright_share > kBrightestShare) return ImageFault::kBright;
  return quality.detail < kLeastDetail ? ImageFault::kBlurred : ImageFault::kNone;
}

}  // namespace boresight
