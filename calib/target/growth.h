#pragma once

#include <span>
#include <vector>

#include "calib/target/detection.h"
#include "calib/target/feature_fit.h"
#include "calib/target/homography.h"

namespace boresight {

/// What was found at each of a list of points.
using FeatureFits = std::vector<std::optional<FeatureFit>>;

/// Starting from a few rough matches, finds one point after another, each predicted from those
/// nearest to it, so that it follows the board through any lens. `pitch` is the size of a cell.
[[nodiscard]] FeatureFits growBoard(const GreyPyramid& pyramid, std::span<const BoardPoint> points,
                                    double pitch, std::span<const PlaneMatch> seed, int polarity);

/// The view near a place on the board, from the fits within about two cells of it.
[[nodiscard]] std::optional<Homography> viewNear(const Vector2d& at,
                                                 std::span<const BoardPoint> points,
                                                 const FeatureFits& fits, double pitch);

/// The corners, numbered as in `fits`, with their usual polarity, blur and radius.
[[nodiscard]] Detection detectionOf(const FeatureFits& fits);

}  // namespace boresight
