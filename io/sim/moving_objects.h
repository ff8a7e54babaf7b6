#pragma once

#include <cstdint>
#include <vector>

#include "io/sim/path.h"
#include "io/sim/scene.h"

namespace boresight {

/// Two textured boxes of 0.9 m that circle the body on opposite sides, level with it and 1.9 to
/// 2.7 m away, at about a walking pace. So on any path they cross the view of every camera that
/// looks outwards, and neither strike it nor appear from nowhere. They pass through walls.
[[nodiscard]] std::vector<Block> circlingBoxes(const Path& world_from_body, std::uint64_t seed);

/// Squares of texture that slide over open ground in lanes, as flowing water or banks of fog do.
/// The origin lies midway between two lanes, so that none fills the view at take-off.
class GroundPatches {
 public:
  static constexpr double kSideM = 40.0;
  static constexpr double kSpacingM = 160.0;

  explicit GroundPatches(std::uint64_t seed);

  [[nodiscard]] Vector2d velocity() const;
  /// A place on the ground in the frame that moves with the patches. There they lie along the axes,
  /// with their centres at the multiples of kSpacingM.
  [[nodiscard]] Vector2d toPatches(const Vector2d& place, double time_s) const;

 private:
  Matrix2d patches_from_world_;
  Vector2d start_m_;
};

}  // namespace boresight
