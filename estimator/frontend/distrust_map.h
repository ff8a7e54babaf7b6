#pragma once

#include <span>

#include "estimator/frontend/track.h"

namespace boresight {

/// Where in an image the back end has lately rejected features one after another and none has
/// lasted, as on something that moves. No new features are sought there while the rest has enough.
class DistrustMap {
 public:
  /// Call it for each image. A feature that has lasted clears its region.
  void update(const Camera& camera, std::span<const Track> tracks);
  void noteOutlier(const Camera& camera, const Eigen::Vector2f& pixel);
  [[nodiscard]] bool shuns(const Camera& camera, const Eigen::Vector2f& pixel) const;

 private:
  static constexpr int kColumns = 8;
  static constexpr int kRows = 6;

  [[nodiscard]] static Eigen::Array2i regionOf(const Camera& camera, const Eigen::Vector2f& pixel);

  bool has_enough_ = false;
  Eigen::Array<float, kColumns, kRows> outliers_ = Eigen::Array<float, kColumns, kRows>::Zero();
};

}  // namespace boresight
