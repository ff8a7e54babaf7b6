#pragma once

#include <optional>
#include <vector>

#include <opencv2/core.hpp>

#include "calib/target/smear.h"
#include "core/geometry/rotation.h"
#include "core/image/image.h"

namespace boresight {

/// An image at its own depth and at halves of its size, without a thermal sensor's stripes and dead
/// pixels. Pixel p of level n lies at 2^n p.
class GreyPyramid {
 public:
  explicit GreyPyramid(const Image& image, const Smear& smear = {});

  [[nodiscard]] int count() const { return static_cast<int>(levels_.size()); }
  [[nodiscard]] const cv::Mat1f& level(int number) const { return levels_[number]; }
  [[nodiscard]] static double scale(int level) { return std::ldexp(1.0, level); }
  /// The coarsest level at which that length still spans `least` pixels.
  [[nodiscard]] int levelFor(double length_px, double least) const;
  /// The levels that are worth searching for a board, the cheapest first.
  [[nodiscard]] std::vector<int> searchLevels() const;

  /// At a position of the full image. Outside it, the nearest edge's value.
  [[nodiscard]] float sample(int level, const Vector2d& pixel) const;
  [[nodiscard]] bool contains(const Vector2d& pixel) const;

 private:
  std::vector<cv::Mat1f> levels_;
};

/// Between pixels, and clamped to the image.
[[nodiscard]] float sampleGrey(const cv::Mat1f& image, const Vector2d& pixel);

}  // namespace boresight
