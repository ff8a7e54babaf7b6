#pragma once

#include <functional>
#include <optional>

#include "calib/target/grey_pyramid.h"
#include "io/board/board.h"

namespace boresight {

/// Where a point of the board appears, if it does.
using BoardView = std::function<std::optional<Vector2d>(const Vector2d&)>;

struct FeatureGuess {
  double blur_px = 1.0;
  double slack_px = 0.5;  ///< About how far off the view's prediction may be.
};

struct FeatureFit {
  Vector2d pixel;
  double contrast = 0.0;  ///< Light less dark, in counts; negative if the print is inverted.
  double blur_px = 0.0;
  double radius = 0.0;  ///< A disc's radius, in the board's units.
};

/// Refines a feature near where `view` predicts it, by fitting a blurred template on a sloping
/// background to the pixels. The view removes perspective and lens distortion to second order. What
/// the template leaves out is symmetric about a crossing or a disc, and so does not bias it. Empty
/// unless the pixels do look like the feature.
[[nodiscard]] std::optional<FeatureFit> fitFeature(const GreyPyramid& pyramid,
                                                   const BoardPoint& point, const BoardView& view,
                                                   const FeatureGuess& guess);

/// Whether two features of one board are lit and blurred alike enough for both to be real.
[[nodiscard]] bool looksLike(const FeatureFit& fit, const FeatureFit& neighbour);

}  // namespace boresight
