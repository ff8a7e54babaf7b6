#include "core/image/mask.h"

#include <algorithm>

namespace boresight {

bool Mask::covers(const Eigen::Vector2d& pixel, double margin_px) const {
  bool inside = false;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Eigen::Vector2d from = corners[i] - pixel;
    const Eigen::Vector2d to = corners[(i + 1) % corners.size()] - pixel;
    const Eigen::Vector2d edge = to - from;
    // Each edge that crosses the ray from the pixel along +x changes the side.
    if ((from.y() > 0.0) != (to.y() > 0.0) && from.x() - from.y() * edge.x() / edge.y() > 0.0)
      inside = !inside;
    const double along =
        std::clamp(-from.dot(edge) / std::max(edge.squaredNorm(), 1e-12), 0.0, 1.0);
    if ((from + along * edge).squaredNorm() < margin_px * margin_px) return true;
  }
  return inside;
}

bool anyCovers(std::span<const Mask> masks, const Eigen::Vector2d& pixel, double margin_px) {
  return std::ranges::any_of(masks,
                             [&](const Mask& mask) { return mask.covers(pixel, margin_px); });
}

}  // namespace boresight
