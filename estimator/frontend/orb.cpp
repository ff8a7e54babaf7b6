#include "estimator/frontend/orb.h"

#include <algorithm>
#include <cmath>

#include "estimator/frontend/corners.h"
#include "estimator/frontend/descriptor.h"
#include "estimator/frontend/spread.h"

namespace boresight {
namespace {

/// The side of the cells in which FAST runs. A cell without a corner is searched again at the
/// lowest threshold.
constexpr int kThresholdCellPx = 46;
constexpr int kSmallestLevelPx = 32;

/// Downsamples the image: pixel (x, y) of the result lies at `scale` * (x, y) in the original. It
/// samples the nearest finer pyramid level, to avoid aliasing.
Image shrink(const Pyramid& pyramid, float scale) {
  const int level = std::min(std::ilogb(scale), pyramid.topLevel());
  const Image& source = pyramid.level(level);
  const float step = std::ldexp(scale, -level);
  const auto fitting = [step](int side) {
    return static_cast<int>((static_cast<float>(side) - 1.5F) / step) + 1;
  };
  Image result(fitting(source.width), fitting(source.height), 16);
  const auto gain = static_cast<float>(1 << Pyramid::shiftOf(source));
  std::vector<float> line(source.width);
  for (int y = 0; y < result.height; ++y) {
    const float down = step * static_cast<float>(y);
    const std::uint16_t* upper = source.row(static_cast<int>(down));
    const std::uint16_t* lower = upper + source.width;
    const float share = down - std::floor(down);
    for (int x = 0; x < source.width; ++x)
      line[x] = gain * ((1.0F - share) * static_cast<float>(upper[x]) +
                        share * static_cast<float>(lower[x]));
    std::uint16_t* out = result.row(y);
    for (int x = 0; x < result.width; ++x) {
      const float across = step * static_cast<float>(x);
      const int left = static_cast<int>(across);
      out[x] = static_cast<std::uint16_t>(line[left] + (across - static_cast<float>(left)) *
                                                           (line[left + 1] - line[left]));
    }
  }
  return result;
}

std::vector<ScoredPixel> cornersOf(const Image& image, const Params::Frontend& params) {
  std::vector<ScoredPixel> all;
  for (int y = 0; y < image.height; y += kThresholdCellPx) {
    for (int x = 0; x < image.width; x += kThresholdCellPx) {
      const auto search = [&](double levels) {
        return fastCorners(image, {x, y, kThresholdCellPx, kThresholdCellPx},
                           static_cast<int>(levels * Pyramid::kCountsPerGreyLevel));
      };
      std::vector<FastCorner> corners = search(params.fast_threshold);
      if (corners.empty() && params.fast_threshold_min < params.fast_threshold)
        corners = search(params.fast_threshold_min);
      for (const FastCorner& corner : corners)
        all.push_back({corner.pixel.cast<float>(), static_cast<float>(corner.score)});
    }
  }
  return all;
}

}  // namespace

std::vector<Keypoint> findOrb(const Pyramid& pyramid, const Params& params) {
  const Image& whole = pyramid.level(0);
  std::vector<Keypoint> keypoints;
  // Each level's quota is proportional to its side. What a level cannot use passes to the finer
  // ones.
  for (int level = params.orb.levels - 1; level >= 0; --level) {
    const auto scale = static_cast<float>(std::pow(params.orb.scale, level));
    if (static_cast<float>(std::min(whole.width, whole.height)) < kSmallestLevelPx * scale)
      continue;
    const double share = (params.orb.scale - 1.0) / (std::pow(params.orb.scale, level + 1) - 1.0);
    const auto quota = static_cast<std::size_t>(
        std::round(share * static_cast<double>(params.matching.keypoints - std::ssize(keypoints))));
    const Image smaller = level > 0 ? shrink(pyramid, scale) : Image();
    const Image& image = level > 0 ? smaller : whole;
    const std::vector<ScoredPixel> corners = cornersOf(image, params.frontend);
    for (const std::size_t i : spreadEvenly(corners, {0, 0, image.width, image.height}, quota)) {
      const Eigen::Vector2f pixel = scale * corners[i].pixel;
      keypoints.push_back({pixel, scale, describeOriented(pyramid, pixel, scale)});
    }
  }
  return keypoints;
}

}  // namespace boresight
