#include "estimator/smoother/outliers.h"

#include <array>
#include <cmath>

#include "core/base/statistics.h"

namespace boresight {

namespace {

/// The largest angle between the last observation's ray and any other's, in the small-angle
/// approximation.
double parallaxOf(const Landmark& landmark, const WorldPoint& point, const Viewpoints& views) {
  const Vector3d& last = views.of(landmark.observations.back()).position;
  const Vector3d ray = point.scaled - point.inverse_depth * last;
  double widest = 0.0;
  for (const LandmarkObservation& observation : landmark.observations)
    widest = std::max(widest, (views.of(observation).position - last).cross(ray).squaredNorm());
  return std::sqrt(widest) * point.inverse_depth / ray.squaredNorm();
}

/// Whether a landmark was known before that frame.
bool isEstablished(const Window& window, std::size_t landmark, std::size_t frame) {
  const std::vector<LandmarkObservation>& observations = window.landmarks[landmark].observations;
  return landmark < window.persistentCount() ||
         (!observations.empty() && observations.front().frame < frame);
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
    for (const LandmarkObservation& observation :
         std::ranges::equal_range(landmark.observations, newest, {}, &LandmarkObservation::frame)) {
      const CameraView& view = views.of(observation);
      const auto error = view.error(observation.seen, point.seenFrom(view), point.inverse_depth);
      for (Tally& tally :
           std::span(tallies[observation.seen.camera]).first(landmark.noise.isSettled() ? 2 : 1)) {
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

[[gnu::flatten]] ObservationReview removeOutliers(Window& window, double outlier_px,
                                                  std::vector<TrackFeedback>& feedback) {
  const Viewpoints views(window);
  const std::size_t newest = window.frames.size() - 1;
  ObservationReview review;
  double squares = 0.0;
  LocalVector<double, kUsualFeatures> parallaxes;
  for (std::size_t i = 0; i < window.landmarks.size(); ++i) {
    Landmark& landmark = window.landmarks[i];
    const WorldPoint point = window.worldPoint(landmark);
    const bool established = isEstablished(window, i, newest);
    if (established && !landmark.observations.empty() &&
        landmark.observations.back().frame == newest)
      parallaxes.push_back(parallaxOf(landmark, point, views));
    std::erase_if(landmark.observations, [&](const LandmarkObservation& observation) {
      const Vector3d seen = point.seenFrom(views.of(observation));
      const std::optional<Vector2d> error =
          views.of(observation).error(observation.seen, seen, point.inverse_depth);
      const bool outlier = !error || error->norm() > outlier_px;
      if (observation.frame != newest) return outlier;
      feedback.push_back({landmark.id, observation.seen.camera, outlier,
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
      if (landmark.noise.isSettled()) ++review.settled_inliers;
      squares += error->squaredNorm();
      landmark.noise.add(*error);
      return false;
    });
  }
  if (review.inliers > 0) review.rms_px = std::sqrt(squares / static_cast<double>(review.inliers));
  if (!parallaxes.empty()) review.parallax_rad = quantileInPlace<double>(parallaxes, 0.75);
  return review;
}

}  // namespace boresight
