#pragma once

#include <vector>

#include "core/rig/rig.h"
#include "core/sim/scene.h"
#include "core/sim/texture.h"

namespace boresight {

/// Casts one camera's rays into a scene, through its own lens model.
class Renderer {
 public:
  explicit Renderer(const Camera& camera);

  /// The brightness of each pixel, row by row: about 0 to 1, and 0 outside the lens's valid region.
  [[nodiscard]] std::vector<float> render(const Scene& scene, const Texture& texture,
                                          const Pose& world_from_camera) const;

  /// A pixel's bearing and the angle that it spans; zero outside the valid region.
  struct Ray {
    Eigen::Vector3f bearing = Eigen::Vector3f::Zero();
    float angle = 0.0F;
  };

 private:
  int width_;
  int height_;
  std::vector<Ray> rays_;
};

}  // namespace boresight
