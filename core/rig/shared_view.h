#pragma once

#include <vector>

#include "core/rig/rig.h"

namespace boresight {

/// The distances at which the scene is expected.
struct DepthRange {
  double near_m = 1.0;
  double far_m = 100.0;
};

/// The part of one camera's image that another camera sees too, at some depth of a range. It is
/// sampled on a grid, so it takes any shape that two lenses give it.
class SharedView {
 public:
  static constexpr int kCells = 48;

  SharedView(const Camera& camera, const Camera& other, const DepthRange& depths);

  [[nodiscard]] bool covers(int column, int row) const;
  /// The shared fraction of the image, averaged over the depths.
  [[nodiscard]] double share() const { return share_; }
  /// The smallest box around it; empty if nothing is shared.
  [[nodiscard]] Box bounds() const;
  [[nodiscard]] bool touches(const Box& box) const;

 private:
  [[nodiscard]] Box cellBox(int column, int row) const;

  int width_;
  int height_;
  std::vector<bool> cells_;
  double share_ = 0.0;
};

struct EpipolarPoint {
  Vector2d pixel;
  double depth_m;
};

/// Where `other` sees what `camera` has at `pixel`, from near to far, inside its image or not.
[[nodiscard]] std::vector<EpipolarPoint> epipolarCurve(const Camera& camera, const Vector2d& pixel,
                                                       const Camera& other,
                                                       const DepthRange& depths);

}  // namespace boresight
