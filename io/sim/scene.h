#pragma once

#include <functional>
#include <vector>

#include <Eigen/Geometry>

namespace boresight {

/// A solid box along the world's axes. Walls and floors are thick ones.
struct Block {
  Eigen::Vector3f low;
  Eigen::Vector3f high;
  float brightness = 0.5F;  ///< 0 is black, 1 is white.
  float contrast = 0.4F;    ///< Of the texture; 0 makes a blank surface.
  float fineness = 1.0F;    ///< Its texels are this many times smaller than the scene's.
  /// If given, how far it has moved from there at a time in seconds. Its texture moves with it.
  std::function<Eigen::Vector3d(double)> shift = {};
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

/// A patterned room whose wall at x = 3 m is blank white.
[[nodiscard]] Scene makeWhiteWallRoom();

/// A corridor 3 m wide around a rectangle of that half size. Floor, ceiling and 70% of the walls
/// are blank.
[[nodiscard]] Scene makeCorridor(const Eigen::Vector2f& half_size);

/// The same corridor, papered all over with a pattern that repeats every 8.2 m.
[[nodiscard]] Scene makeLookAlikeCorridor(const Eigen::Vector2f& half_size);

/// An empty, patterned room with space around that flight.
[[nodiscard]] Scene makeRoomAround(const Eigen::AlignedBox3d& flight);

}  // namespace boresight
