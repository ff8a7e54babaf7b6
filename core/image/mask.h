#pragma once

#include <span>
#include <vector>

#include <Eigen/Core>

namespace boresight {

inline constexpr std::size_t kMostMasks = 64;  ///< For one camera.
inline constexpr std::size_t kMostMaskCorners = 256;

/// A polygon of an image in which no feature is used, such as the airframe.
struct Mask {
  std::vector<Eigen::Vector2d> corners;  ///< In pixels; at least three.

  /// Whether the pixel is inside, by the even-odd rule, or within `margin_px` of an edge.
  [[nodiscard]] bool covers(const Eigen::Vector2d& pixel, double margin_px = 0.0) const;

  bool operator==(const Mask&) const = default;
};

[[nodiscard]] bool anyCovers(std::span<const Mask> masks, const Eigen::Vector2d& pixel,
                             double margin_px = 0.0);

}  // namespace boresight
