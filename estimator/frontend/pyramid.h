#pragma once

#include <vector>

#include "core/image/image.h"

namespace boresight {

/// An image and its halvings. Pixel (x, y) of one level lies at (2x, 2y) of the level below.
///
/// Any input is stretched to the same 16-bit scale, so that one threshold serves 8-bit and thermal
/// cameras. Sixteen bits also let one 32-bit load fetch both neighbours of a bilinear sample.
class Pyramid {
 public:
  /// One 255th of the image's grey range. What lies beyond that range has room on both sides.
  static constexpr int kCountsPerGreyLevel = 64;

  Pyramid() = default;
  Pyramid(const Image& image, int levels) { assign(image, levels); }

  /// Reuses its memory. It has fewer than `levels` where the image is too small for them.
  void assign(const Image& image, int levels);

  [[nodiscard]] bool empty() const { return levels_.empty(); }

  [[nodiscard]] int topLevel() const { return static_cast<int>(levels_.size()) - 1; }
  [[nodiscard]] const Image& level(int number) const { return levels_[number]; }

 private:
  std::vector<Image> levels_;
};

}  // namespace boresight
