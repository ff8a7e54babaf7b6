#pragma once

#include <array>

#include <Eigen/Core>

#include "core/image/image.h"

namespace boresight {

/// Places a patch in an image: pixel = centre + linear * offset within the patch.
struct Warp {
  Eigen::Vector2f centre = Eigen::Vector2f::Zero();
  Eigen::Matrix2f linear = Eigen::Matrix2f::Identity();
};

/// The offsets of a square's pixels from its centre, row by row.
template <int Side>
struct PatchOffsets {
  static constexpr std::size_t kCount = std::size_t{Side} * Side;
  std::array<float, kCount> x{};
  std::array<float, kCount> y{};

  constexpr PatchOffsets() {
    for (std::size_t i = 0; i < kCount; ++i) {
      const std::size_t row = i / Side;
      x[i] = static_cast<float>(i % Side) - 0.5F * (Side - 1);
      y[i] = static_cast<float>(row) - 0.5F * (Side - 1);
    }
  }
};

template <int Side>
inline constexpr PatchOffsets<Side> kPatchOffsets;

/// A square of an image, ready for inverse compositional alignment (Baker and Matthews) with gain
/// and offset projected out. `Freedom` is 3 for shift and rotation, 6 for any affine warp.
///
/// Each quantity is a contiguous array of floats, a multiple of 16 long, so that all but the
/// fetching of pixels runs on vector instructions.
template <int Side, int Freedom>
class Patch {
 public:
  Patch(const Image& image, const Eigen::Vector2f& centre);

  /// The normalised correlation with `image` under `warp`, from -1 to 1.
  [[nodiscard]] float correlate(const Image& image, const Warp& warp) const;

  /// Improves `warp` until it moves less than `tolerance_px`, and returns the correlation; -1 if
  /// the patch is flat or the alignment runs away.
  float align(const Image& image, Warp& warp, float tolerance_px) const;

 private:
  using Values = Eigen::Matrix<float, Side * Side, 1>;

  bool flat_ = true;
  Values values_;  ///< Normalised to zero mean and unit length.
  /// J H^-1. Its transpose maps another image's normalised values to the Gauss-Newton step.
  Eigen::Matrix<float, Side * Side, Freedom> step_by_value_;
};

/// Extracted afresh at each pyramid level for frame-to-frame tracking.
using SearchPatch = Patch<8, 3>;
/// Kept from a feature's first view, so that the track does not drift.
using AnchorPatch = Patch<12, 6>;

extern template class Patch<8, 3>;
extern template class Patch<12, 6>;

}  // namespace boresight
