#include "estimator/frontend/patch_search.h"

#include <algorithm>

#include <Eigen/LU>

namespace boresight {
namespace {

constexpr float kCoarseTolerancePx = 0.15F;
constexpr float kFineTolerancePx = 0.04F;
/// A coarse level that agrees less than this sees an occlusion or the border, and is passed over.
constexpr float kLeastCoarseCorrelation = 0.5F;

/// Aligns the patch coarse to fine, and returns the correlation at the finest level.
float descend(const Pyramid& from, const Eigen::Vector2f& pixel, const Pyramid& to, int top_level,
              int bottom_level, Warp& warp) {
  for (int level = top_level; level > bottom_level; --level) {
    const auto scale = static_cast<float>(1U << static_cast<unsigned>(level));
    Warp coarse{warp.centre / scale, warp.linear};
    if (SearchPatch(from.level(level), pixel / scale)
            .align(to.level(level), coarse, kCoarseTolerancePx) > kLeastCoarseCorrelation) {
      warp = {coarse.centre * scale, coarse.linear};
    }
  }
  const auto scale = static_cast<float>(1U << static_cast<unsigned>(bottom_level));
  warp.centre /= scale;
  const float correlation = SearchPatch(from.level(bottom_level), pixel / scale)
                                .align(to.level(bottom_level), warp, kFineTolerancePx);
  warp.centre *= scale;
  return correlation;
}

}  // namespace

bool insideBorder(const Image& image, const Eigen::Vector2f& pixel) {
  return pixel.x() >= kBorderPx && pixel.y() >= kBorderPx &&
         pixel.x() <= static_cast<float>(image.width - 1) - kBorderPx &&
         pixel.y() <= static_cast<float>(image.height - 1) - kBorderPx;
}

SearchResult searchPatch(const Pyramid& from, const Eigen::Vector2f& pixel, const Pyramid& to,
                         const Warp& guess, int top_level, const Params::Frontend& params,
                         int bottom_level) {
  top_level = std::min({top_level, from.topLevel(), to.topLevel()});
  bottom_level = std::min(bottom_level, top_level);
  Warp found = guess;
  if (descend(from, pixel, to, top_level, bottom_level, found) < params.min_correlation) {
    return {insideBorder(to.level(0), guess.centre) ? TrackFate::kNoMatch : TrackFate::kLeftImage,
            guess};
  }
  if (!insideBorder(to.level(0), found.centre)) return {TrackFate::kLeftImage, found};

  const Eigen::Vector2f surprise = found.centre - guess.centre;
  // The backward check skips the coarse levels, on which the guess's error is well under a pixel.
  while (top_level > 0 &&
         surprise.norm() < static_cast<float>(1U << static_cast<unsigned>(top_level - 1)))
    --top_level;
  Warp back{pixel + guess.linear.inverse() * surprise, found.linear.inverse()};
  const bool returned =
      descend(to, found.centre, from, top_level, bottom_level, back) > 0.0F &&
      (back.centre - pixel).norm() <= std::ldexp(params.backward_error_px, bottom_level);
  return {returned ? TrackFate::kTracked : TrackFate::kBackwardCheck, found};
}

}  // namespace boresight
