#include "estimator/frontend/corners.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "estimator/frontend/patch_search.h"
#include "estimator/pixels/kernels.h"

namespace boresight {
namespace {

constexpr int kLanes = PixelKernels::kScoredPixels;
constexpr std::size_t kShortlist = 6;
/// This margin also keeps the SIMD lanes that overrun a cell inside the image's memory.
constexpr int kCornerMargin = static_cast<int>(kBorderPx) + 2;
/// A corner whose smaller eigenvalue is below this fraction of the trace counts as an edge.
constexpr float kLeastRoundness = 0.08F;

}  // namespace

float cornerStrength(const Image& image, int x, int y) {
  float xx = 0.0F;
  float xy = 0.0F;
  float yy = 0.0F;
  for (int row = y - 3; row <= y + 3; ++row) {
    for (const std::uint16_t* pixel = image.row(row) + x - 3; pixel <= image.row(row) + x + 3;
         ++pixel) {
      const auto dx = static_cast<float>(pixel[1] - pixel[-1]);
      const auto dy = static_cast<float>(pixel[image.width] - pixel[-image.width]);
      xx += dx * dx;
      xy += dx * dy;
      yy += dy * dy;
    }
  }
  const float smaller = 0.5F * (xx + yy - std::sqrt((xx - yy) * (xx - yy) + 4.0F * xy * xy));
  return smaller > kLeastRoundness * (xx + yy) ? smaller : 0.0F;
}

std::vector<FastCorner> fastCorners(const Image& image, const Box& cell, int threshold) {
  const int left = std::max(cell.x, kCornerMargin);
  const int top = std::max(cell.y, kCornerMargin);
  const int width = std::min(cell.x + cell.width, image.width - kCornerMargin) - left;
  const int height = std::min(cell.y + cell.height, image.height - kCornerMargin) - top;
  std::vector<FastCorner> corners;
  if (width <= 0 || height <= 0) return corners;
  // The scores have a one-pixel border, and padding for the last SIMD lanes.
  Eigen::Array<std::int16_t, Eigen::Dynamic, Eigen::Dynamic> scores(width + 2 + kLanes, height + 2);
  PixelKernels::Scores lanes{};
  for (int y = 0; y < height + 2; ++y) {
    for (int x = 0; x < width + 2; x += kLanes) {
      const bool any =
          pixelKernels().score_corners(image, left + x - 1, top + y - 1, threshold, lanes);
      std::ranges::copy(lanes, &scores(x, y));
      if (y == 0 || y > height || !any) continue;
      for (int i = std::max(x, 1); i < std::min(x + kLanes, width + 1); ++i) {
        if (scores(i, y) > 0) corners.push_back({scores(i, y), {i, y}});
      }
    }
  }
  std::erase_if(corners, [&](const FastCorner& corner) {
    const std::int16_t* at = &scores(corner.pixel.x(), corner.pixel.y());
    const std::int16_t* above = at - scores.rows();
    const std::int16_t* below = at + scores.rows();
    // Ties go to the first pixel in raster order.
    return std::max({at[-1], above[-1], above[0], above[1]}) >= *at ||
           std::max({at[1], below[-1], below[0], below[1]}) > *at;
  });
  for (FastCorner& corner : corners) corner.pixel += Eigen::Vector2i(left - 1, top - 1);
  return corners;
}

std::optional<Eigen::Vector2f> bestCorner(
    const Image& image, const Box& cell, int threshold,
    const std::function<bool(const Eigen::Vector2f&)>& allowed) {
  const int right = std::min(cell.x + cell.width, image.width - kCornerMargin);
  const int bottom = std::min(cell.y + cell.height, image.height - kCornerMargin);
  std::array<FastCorner, kShortlist> shortlist{};
  FastCorner* weakest = shortlist.data();
  PixelKernels::Scores scores{};
  for (int y = std::max(cell.y, kCornerMargin); y < bottom; ++y) {
    for (int left = std::max(cell.x, kCornerMargin); left < right; left += kLanes) {
      if (!pixelKernels().score_corners(image, left, y, threshold, scores) ||
          std::ranges::max(scores) <= weakest->score)
        continue;
      for (int x = left; x < std::min(left + kLanes, right); ++x) {
        const FastCorner candidate{scores[x - left], {x, y}};
        if (candidate.score <= weakest->score || !allowed(candidate.pixel.cast<float>())) continue;
        *weakest = candidate;
        weakest = &*std::ranges::min_element(shortlist, {}, &FastCorner::score);
      }
    }
  }
  std::optional<Eigen::Vector2f> best;
  float strongest = 0.0F;
  for (const FastCorner& candidate : shortlist) {
    const float strength = candidate.score > 0
                               ? cornerStrength(image, candidate.pixel.x(), candidate.pixel.y())
                               : 0.0F;
    if (strength > strongest) {
      strongest = strength;
      best = candidate.pixel.cast<float>();
    }
  }
  return best;
}

}  // namespace boresight
