#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include <Eigen/Core>

namespace boresight {

/// A repeating pattern of overlapping panels and discs of every size. Like a real scene it has
/// corners at any distance. Values lie around zero, mostly within one.
class Texture {
 public:
  static constexpr int kBatch = 64;
  using Batch = Eigen::Array<float, kBatch, 1>;

  explicit Texture(std::uint64_t seed);

  /// At (u, v) in texels, smoothed over `footprint` texels so that distant surfaces do not alias.
  /// The footprints should all be near `typical_footprint`.
  [[nodiscard]] Batch sample(const Batch& u, const Batch& v, const Batch& footprint,
                             float typical_footprint) const;

 private:
  static constexpr int kLevels = 9;

  [[nodiscard]] Batch sampleLevel(int level, const Batch& u, const Batch& v) const;

  /// Each texel packs itself and its neighbours right, below and diagonally: one load for a sample.
  std::array<std::vector<std::uint32_t>, kLevels> levels_;
};

}  // namespace boresight
