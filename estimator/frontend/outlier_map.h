#pragma once

#include <span>

#include "estimator/frontend/track.h"

namespace boresight {

/// Marks the image regions in which the back end has recently rejected feature after feature and
/// none has lasted, as on a moving object. No new features are detected there while the rest of the
/// image has enough.
class OutlierMap {
 public:
  /// Call it for each image. Each long-lived feature halves its region's outlier count.
  void update(const Camera& camera, std::span<const Track> tracks);
  void noteOutlier(const Camera& camera, const Eigen::Vector2f& pixel);
  [[nodiscard]] bool excludes(const Camera& camera, const Eigen::Vector2f& pixel) const;

 private:
  static constexpr int kColumns = 8;
  static constexpr int kRows = 6;

  [[nodiscard]] static Eigen::Array2i regionOf(const Camera& camera, const Eigen::Vector2f& pixel);

  bool has_enough_ = false;
  Eigen::Array<float, kColumns, kRows> outliers_ = Eigen::Array<float, kColumns, kRows>::Zero();
};

}  // namespace boresight
