#include "estimator/smoother/outliers.h"

#include <cmath>

#include "core/base/statistics.h"
#include "core/base/working_memory.h"

namespace boresight {

namespace {

/// From the last sighting to the one furthest from it, for small angles.
double parallaxOf(const Landmark& landmark, const WorldPoint& point, const Viewpoints& views) {
  const Vector3d& last = views.of(landmark.sightings.back()).position;
  const Vector3d ray = point.scaled - point.inverse_depth * last;
  double widest = 0.0;
  for (const Sighting& sighting : landmark.sightings)
    widest = std::max(widest, (views.of(sighting).position - last).cross(ray).squaredNorm());
  return std::sqrt(widest) * point.inverse_depth / ray.squaredNorm();
}

/// Whether a landmark was known before that frame.
bool isEstablished(const Window& window, std::size_t landmark, std::size_t frame) {
  const std::vector<Sighting>& sightings = window.landmarks[landmark].sightings;
  return landmark < window.persistentCount() ||
         (!sightings.empty() && sightings.front().frame < frame);
}

}  // namespace

SightingReview removeOutliers(Window& window, double outlier_px, std::vector<TrackFeedback> room) {
  const Viewpoints views(window);
  const std::size_t newest = window.frames.size() - 1;
  SightingReview review{emptied(room)};
  double squares = 0.0;
  LocalVector<double, kUsualFeatures> parallaxes;
  for (std::size_t i = 0; i < window.landmarks.size(); ++i) {
    Landmark& landmark = window.landmarks[i];
    const WorldPoint point = window.worldPoint(landmark);
    const bool established = isEstablished(window, i, newest);
    if (established && !landmark.sightings.empty() && landmark.sightings.back().frame == newest)
      parallaxes.push_back(parallaxOf(landmark, point, views));
    std::erase_if(landmark.sightings, [&](const Sighting& sighting) {
      const Vector3d seen = point.seenFrom(views.of(sighting));
      const std::optional<Vector2d> error = window.error(sighting.seen, seen);
      const bool outlier = !error || error->norm() > outlier_px;
      if (sighting.frame != newest) return outlier;
      review.feedback.push_back({landmark.id, sighting.seen.camera, outlier,
                                 landmark.ranged && !outlier
                                     ? std::optional(point.inverse_depth / seen.norm())
                                     : std::nullopt});
      if (!established) return outlier;
      if (error) review.feedback.back().residual_px = static_cast<float>(error->norm());
      if (outlier) {
        ++review.outliers;
        return true;
      }
      ++review.inliers;
      squares += error->squaredNorm();
      landmark.scatter.add(*error);
      return false;
    });
  }
  if (review.inliers > 0) review.rms_px = std::sqrt(squares / static_cast<double>(review.inliers));
  if (!parallaxes.empty()) review.parallax_rad = quantileInPlace<double>(parallaxes, 0.75);
  return review;
}

}  // namespace boresight
