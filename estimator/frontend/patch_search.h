#pragma once

#include "core/params/params.h"
#include "estimator/pixels/patch.h"
#include "estimator/pixels/pyramid.h"
#include "estimator/report.h"

namespace boresight {

/// Features keep this far from an image's border, so that their patches lie inside it.
inline constexpr float kBorderPx = 7.0F;

[[nodiscard]] bool insideBorder(const Image& image, const Eigen::Vector2f& pixel);

struct SearchResult {
  TrackFate fate = TrackFate::kNoMatch;  ///< kTracked, or why not.
  Warp warp;
};

/// Finds in `to` the patch around `pixel` of `from`, coarse to fine from `top_level` to
/// `bottom_level`, starting at `guess`. A forward-backward check follows, whose starting point is
/// off by as much as the guess was.
[[nodiscard]] SearchResult searchPatch(const Pyramid& from, const Eigen::Vector2f& pixel,
                                       const Pyramid& to, const Warp& guess, int top_level,
                                       const Params::Frontend& params, int bottom_level = 0);

}  // namespace boresight
