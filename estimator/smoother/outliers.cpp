#include "estimator/smoother/outliers.h"

#include <cmath>

namespace boresight {

SightingReview removeOutliers(Window& window, double outlier_px) {
  const Viewpoints views(window);
  const std::size_t newest = window.frames.size() - 1;
  SightingReview review;
  double squares = 0.0;
  for (std::size_t i = 0; i < window.landmarks.size(); ++i) {
    Landmark& landmark = window.landmarks[i];
    const WorldPoint point = window.worldPoint(landmark);
    const bool established =
        i < window.persistentCount() ||
        (!landmark.sightings.empty() && landmark.sightings.front().frame < newest);
    std::erase_if(landmark.sightings, [&](const Sighting& sighting) {
      const Vector3d seen = point.seenFrom(views.of(sighting));
      const std::optional<Vector2d> error = window.error(sighting.seen, seen);
      const bool outlier = !error || error->norm() > outlier_px;
      if (sighting.frame != newest) return outlier;
      review.feedback.push_back({landmark.id, sighting.seen.camera, outlier,
                                 landmark.ranged && !outlier
                                     ? std::optional(point.inverse_depth / seen.norm())
                                     : std::nullopt});
      if (established) {
        ++(outlier ? review.outliers : review.inliers);
        if (!outlier) squares += error->squaredNorm();
      }
      return outlier;
    });
  }
  if (review.inliers > 0) review.rms_px = std::sqrt(squares / static_cast<double>(review.inliers));
  return review;
}

}  // namespace boresight
