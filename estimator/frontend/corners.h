#pragma once

#include <functional>
#include <optional>
#include <vector>

#include <Eigen/Core>

#include "core/image/box.h"
#include "core/image/image.h"

// Images are levels of a Pyramid, and thresholds are in its counts.
namespace boresight {

/// The smaller eigenvalue of the gradients' second moments over 7 x 7 pixels; zero on an edge.
[[nodiscard]] float cornerStrength(const Image& image, int x, int y);

struct FastCorner {
  int score = 0;
  Eigen::Vector2i pixel = Eigen::Vector2i::Zero();
};

/// Those in `cell` that no neighbouring pixel outscores.
[[nodiscard]] std::vector<FastCorner> fastCorners(const Image& image, const Box& cell,
                                                  int threshold);

/// The best corner to track in `cell` that `allowed` accepts. FAST proposes; of its strongest, the
/// one with the largest smaller eigenvalue of the gradients (Shi and Tomasi) is taken.
[[nodiscard]] std::optional<Eigen::Vector2f> bestCorner(
    const Image& image, const Box& cell, int threshold,
    const std::function<bool(const Eigen::Vector2f&)>& allowed);

}  // namespace boresight
