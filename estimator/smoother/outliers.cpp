#include "estimator/smoother/outliers.h"

#include <array>
#include <cmath>

#include "core/base/statistics.h"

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

double outlierShare(const Window& window, double outlier_px) {
  const Viewpoints views(window);
  const std::size_t newest = window.frames.size() - 1;
  constexpr double kFewestToJudge = 8.0;
  struct Tally {
    double count = 0.0;
    double outliers = 0.0;
  };
  // For each camera: all established landmarks, and the settled ones.
  LocalVector<std::array<Tally, 2>, 16> tallies(window.corrections.size());
  for (std::size_t i = 0; i < window.landmarks.size(); ++i) {
    const Landmark& landmark = window.landmarks[i];
    if (!landmark.tracked || !isEstablished(window, i, newest)) continue;
    const WorldPoint point = window.worldPoint(landmark);
    for (const Sighting& sighting :
         std::ranges::equal_range(landmark.sightings, newest, {}, &Sighting::frame)) {
      const CameraView& view = views.of(sighting);
      const auto error = view.error(sighting.seen, point.seenFrom(view), point.inverse_depth);
      for (Tally& tally :
           std::span(tallies[sighting.seen.camera]).first(landmark.scatter.isSettled() ? 2 : 1)) {
        tally.count += 1.0;
        if (!error || error->norm() > outlier_px) tally.outliers += 1.0;
      }
    }
  }
  double worst = 0.0;
  for (const auto& [all, settled] : tallies) {
    const Tally& tally = settled.count >= kFewestToJudge ? settled : all;
    worst = std::max(worst, tally.outliers / std::max(tally.count, kFewestToJudge));
  }
  return worst;
}

[[gnu::flatten]] SightingReview removeOutliers(Window& window, double outlier_px,
                                               std::vector<TrackFeedback>& feedback) {
  const Viewpoints views(window);
  const std::size_t newest = window.frames.size() - 1;
  SightingReview review;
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
      const std::optional<Vector2d> error =
          views.of(sighting).error(sighting.seen, seen, point.inverse_depth);
      const bool outlier = !error || error->norm() > outlier_px;
      if (sighting.frame != newest) return outlier;
      feedback.push_back({landmark.id, sighting.seen.camera, outlier,
                          landmark.ranged && !outlier
                              ? std::optional(point.inverse_depth / seen.norm())
                              : std::nullopt});
      if (!established) return outlier;
      if (error) feedback.back().residual_px = static_cast<float>(error->norm());
      if (outlier) {
        ++review.outliers;
        return true;
      }
      ++review.inliers;
      if (landmark.scatter.isSettled()) ++review.settled_inliers;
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
