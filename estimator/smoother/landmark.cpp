#include "estimator/smoother/landmark.h"

namespace boresight {
namespace {

/// The assumed noise counts as this many sightings.
constexpr double kAssumedSightings = 10.0;
/// About how many are remembered. With the above, it holds the deviation over 0.3 of the assumed.
constexpr double kRememberedSightings = 100.0;
/// The fit hides part of a feature's error, and the rest lasts for several keyframes. Twice the
/// deviation that shows gives a covariance that holds.
constexpr double kHiddenVariance = 4.0;
constexpr double kSettledSightings = 6.0;

}  // namespace

void Scatter::add(const Vector2d& error_px) {
  constexpr double kKept = 1.0 - 1.0 / kRememberedSightings;
  squares_ = kKept * squares_ + 0.5 * error_px.squaredNorm();
  count_ = kKept * count_ + 1.0;
}

double Scatter::variance(double noise_px) const {
  return (kAssumedSightings * noise_px * noise_px + kHiddenVariance * squares_) /
         (kAssumedSightings + count_);
}

bool Scatter::isSettled() const { return count_ >= kSettledSightings; }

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
