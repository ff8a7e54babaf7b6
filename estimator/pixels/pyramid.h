#pragma once

#include <memory>
#include <vector>

#include "core/image/image.h"

namespace boresight {

/// An image and its halvings. Pixel (x, y) of one level lies at (2x, 2y) of the level below.
///
/// All levels are on one 16-bit scale, so that one threshold serves 8-bit and thermal cameras, and
/// one 32-bit load fetches both neighbours of a bilinear sample. Only an 8-bit image is shared as
/// it is, since copying it would take as long as all the halving; `shiftOf` brings its values to
/// that scale.
class Pyramid {
 public:
  static constexpr int kEightBitShift = 6;
  /// One 255th of the image's grey range. What lies beyond that range has room on both sides.
  static constexpr int kCountsPerGreyLevel = 1 << kEightBitShift;
  [[nodiscard]] static int shiftOf(const Image& level) {
    return level.bit_depth == 8 ? kEightBitShift : 0;
  }

  Pyramid() = default;
  Pyramid(const Image& image, int levels) { assign(std::make_shared<const Image>(image), levels); }

  /// Reuses its memory. It has fewer than `levels` where the image is too small for them.
  void assign(std::shared_ptr<const Image> image, int levels);

  /// For an image that is put on the pyramid's scale elsewhere: fill this, then `build`.
  [[nodiscard]] Image& base();
  void build(int levels);

  [[nodiscard]] bool empty() const { return levels_.empty(); }
  [[nodiscard]] int topLevel() const { return static_cast<int>(levels_.size()) - 1; }
  [[nodiscard]] const Image& level(int number) const {
    return number == 0 && shared_ ? *shared_ : levels_[number];
  }

 private:
  std::shared_ptr<const Image> shared_;
  std::vector<Image> levels_;
};

}  // namespace boresight
