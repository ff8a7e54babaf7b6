#include "estimator/smoother/landmark.h"

namespace boresight {
namespace {

/// The assumed noise counts as this many observations.
constexpr double kAssumedObservations = 10.0;
/// The length of the memory, in observations. Together with kAssumedObservations it keeps the
/// standard deviation above 0.3 of the assumed one.
constexpr double kRememberedObservations = 100.0;
/// The fit absorbs part of a feature's error, and the rest is correlated over several keyframes.
/// Doubling the observed standard deviation gives a consistent covariance.
constexpr double kHiddenVariance = 4.0;
constexpr double kSettledObservations = 6.0;

}  // namespace

void PixelNoiseEstimate::add(const Vector2d& error_px) {
  constexpr double kKept = 1.0 - 1.0 / kRememberedObservations;
  squares_ = kKept * squares_ + 0.5 * error_px.squaredNorm();
  count_ = kKept * count_ + 1.0;
}

double PixelNoiseEstimate::variance(double noise_px) const {
  return (kAssumedObservations * noise_px * noise_px + kHiddenVariance * squares_) /
         (kAssumedObservations + count_);
}

bool PixelNoiseEstimate::isSettled() const { return count_ >= kSettledObservations; }

void Landmark::anchorAt(std::size_t frame, const Pose& body_from_camera, const Vector3d& bearing,
                        double inverse_range) {
  host = frame;
  body_from_anchor = body_from_camera * Pose{rotationBetween(Vector3d::UnitZ(), bearing)};
  point = {0.0, 0.0, inverse_range};
  expected_inverse_depth = inverse_range;
}

WorldPoint::WorldPoint(const Landmark& landmark, const Pose& world_from_host)
    : anchor(world_from_host * landmark.body_from_anchor),
      scaled(anchor.camera_from_world.transpose() * landmark.point.head<2>().homogeneous() +
             landmark.point.z() * anchor.position),
      inverse_depth(landmark.point.z()) {}

RangeError::RangeError(const RangePrior& prior, const WorldPoint& point, const Viewpoint& view) {
  const Vector3d seen = point.seenFrom(view);
  const double per_length = 1.0 / seen.norm();
  const double inverse_range = point.inverse_depth * per_length;
  value = (inverse_range - prior.inverse_range) / prior.sigma;
  point.chain<1>(-inverse_range * per_length * per_length / prior.sigma * seen.transpose(), view,
                 by_point, by_host);
  by_point.z() += per_length / prior.sigma;
}

}  // namespace boresight
