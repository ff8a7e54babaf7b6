#pragma once

#include <vector>

#include "core/rig/rig.h"
#include "io/sim/scene.h"
#include "io/sim/shutter.h"
#include "io/sim/texture.h"

namespace boresight {

/// Casts one camera's rays into a scene, through its own lens model.
class Renderer {
 public:
  explicit Renderer(const Camera& camera);

  /// The brightness of each pixel, row by row: about 0 to 1, and 0 outside the lens's valid region.
  [[nodiscard]] std::vector<float> render(const Scene& scene, const Texture& texture,
                                          const SimulatedShutter& shutter) const;

  /// The rays of 8 x 8 pixels.
  struct Tile {
    Eigen::Matrix<float, Texture::kBatch, 3> bearings;
    Texture::Batch angles;  ///< The angle that each pixel spans; zero outside the valid region.
  };

 private:
  int width_;
  int height_;
  int columns_;
  int rows_;
  std::vector<Tile> tiles_;
};

}  // namespace boresight
