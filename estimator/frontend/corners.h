#pragma once

#include <functional>
#include <optional>
#include <vector>

#include <Eigen/Core>

#include "core/image/box.h"
#include "core/image/image.h"

// Images are levels of a Pyramid, and thresholds are in its counts.
namespace boresight {

/// The Shi-Tomasi score: the smaller eigenvalue of the structure tensor over 7 x 7 pixels. Zero on
/// an edge.
[[nodiscard]] float cornerStrength(const Image& image, int x, int y);

struct FastCorner {
  int score = 0;
  Eigen::Vector2i pixel = Eigen::Vector2i::Zero();
};

/// The FAST corners in `cell`, after 3 x 3 non-maximum suppression.
[[nodiscard]] std::vector<FastCorner> fastCorners(const Image& image, const Box& cell,
                                                  int threshold);

/// The best corner to track in `cell` that `allowed` accepts: among the strongest FAST corners, the
/// one with the highest Shi-Tomasi score.
[[nodiscard]] std::optional<Eigen::Vector2f> bestCorner(
    const Image& image, const Box& cell, int threshold,
    const std::function<bool(const Eigen::Vector2f&)>& allowed);

}  // namespace boresight
