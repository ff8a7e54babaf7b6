#pragma once

#include <array>
#include <optional>

#include "core/rig/rig.h"
#include "io/sim/moving_objects.h"
#include "io/sim/shutter.h"
#include "io/sim/texture.h"

namespace boresight {

/// Hills of up to about 15 m, with the ground at height zero in the origin.
class Terrain {
 public:
  explicit Terrain(std::uint64_t seed);

  [[nodiscard]] double heightAt(const Vector2d& place, Vector2d* slope = nullptr) const;
  /// How far a ray goes to the ground; empty for one that is not well below the horizon. `guess_m`
  /// only makes it quicker.
  [[nodiscard]] std::optional<double> range(const Vector3d& origin, const Vector3d& direction,
                                            std::optional<double> guess_m = {}) const;

 private:
  struct Wave {
    Vector2d wave_number;
    double phase;
    double height_m;
  };

  std::array<Wave, 6> waves_{};
  double level_m_ = 0.0;
};

/// Draws a terrain through one camera's lens.
class TerrainRenderer {
 public:
  explicit TerrainRenderer(const Camera& camera, std::optional<GroundPatches> patches = {});

  /// As Renderer::render. The fields differ in warmth and in contrast, and some are almost blank.
  [[nodiscard]] std::vector<float> render(const Terrain& terrain, const Texture& texture,
                                          const SimulatedShutter& shutter) const;

 private:
  int width_;
  int height_;
  int columns_;
  std::optional<GroundPatches> patches_;
  /// Rays are cast at the corners of tiles; between them, ground and lens are taken to be flat.
  std::vector<std::optional<Vector3d>> bearings_;
};

}  // namespace boresight
