#pragma once

#include <vector>

#include <Eigen/Core>

namespace boresight {

/// A solid box along the world's axes. Walls and floors are thick ones.
struct Block {
  Eigen::Vector3f low;
  Eigen::Vector3f high;
  float brightness = 0.5F;  ///< 0 is black, 1 is white.
  float contrast = 0.4F;    ///< Of the texture; 0 makes a blank surface.
};

struct Scene {
  std::vector<Block> blocks;
  float texel_m = 0.012F;

  /// Adds a floor, a ceiling and four walls around that space.
  void enclose(const Eigen::Vector3f& low, const Eigen::Vector3f& high, float contrast = 0.4F);
};

/// A hall of 16 x 12 x 5 m with crates and pillars. Nothing is within 5 x 3 m of its centre above 1
/// m.
[[nodiscard]] Scene makeHall();

}  // namespace boresight
