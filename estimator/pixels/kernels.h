#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "estimator/pixels/patch.h"

namespace boresight {

/// The front end's inner loops, built for one set of vector instructions. None of them adds across
/// its lanes, so every set gives the same bits.
struct PixelKernels {
  static constexpr int kScoredPixels = 16;
  using Scores = std::array<std::int16_t, kScoredPixels>;
  /// Bilinear samples of a square, row by row, repeating the image's border.
  using Sampler = void (*)(const Image& image, const Warp& warp, float* values);

  const char* name;
  /// Blurs by [1 4 6 4 1] / 16 both ways, repeating the border, and keeps every other pixel.
  /// `result` has its size already, and gets the pyramid's scale.
  void (*halve)(const Image& image, Image& result);
  /// The FAST-9 scores (Rosten and Drummond) from (x, y) rightwards: half the mean difference of a
  /// pixel from the ring around it, or zero unless nine in a row are all brighter or all darker by
  /// `threshold`. False if all are zero.
  bool (*score_corners)(const Image& image, int x, int y, int threshold, Scores& scores);
  Sampler sample_8;
  Sampler sample_12;
  /// These sample an axis-aligned square, and ignore the warp's linear part.
  Sampler sample_upright_10;
  Sampler sample_upright_14;
};

/// The kernel sets that this processor can run, the widest last. The first uses only the compiler's
/// baseline: SSE2 on x86-64, NEON on 64-bit ARM.
[[nodiscard]] std::span<const PixelKernels> supportedKernels();

[[nodiscard]] inline const PixelKernels& pixelKernels() {
  static const PixelKernels kWidest = supportedKernels().back();
  return kWidest;
}

}  // namespace boresight
