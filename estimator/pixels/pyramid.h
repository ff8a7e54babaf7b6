#pragma once

#include <memory>
#include <vector>

#include "core/image/image.h"

namespace boresight {

/// An image pyramid with a factor of two. Pixel (x, y) of one level lies at (2x, 2y) of the level
/// below.
///
/// All levels are on one 16-bit scale, so that one threshold serves 8-bit and thermal cameras, and
/// one 32-bit load fetches both neighbours of a bilinear sample. The exception is an 8-bit base
/// image, which is shared unchanged because copying it would take as long as building all other
/// levels. `shiftOf` gives the left shift that brings its values to the common scale.
class Pyramid {
 public:
  static constexpr int kEightBitShift = 6;
  /// A grey level is 1/255 of the image's grey range. The 16-bit scale leaves headroom beyond that
  /// range.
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
