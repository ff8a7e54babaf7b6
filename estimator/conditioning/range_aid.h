#pragma once

#include "core/inertial/aiding.h"
#include "estimator/conditioning/aid_input.h"
#include "estimator/conditioning/range_filter.h"
#include "estimator/measurement/measurements.h"

namespace boresight {

/// Where a range finder's beam meets the scene, in the world frame.
struct BeamHit {
  Vector3d point;
  Vector3d beam;
  double range_m;
  double sigma_m;

  /// The angle between the hit and a ray from `eye`, and the prior on that ray's inverse range;
  /// empty if it is too far from the hit. If the world's z is known to be up and the beam points
  /// down, the surface is taken as level, and otherwise as normal to the beam.
  [[nodiscard]] std::optional<std::pair<double, RangePrior>> priorAlong(const Vector3d& eye,
                                                                        const Vector3d& ray,
                                                                        bool upright,
                                                                        double ground_slope) const;
};

/// Turns a range finder's readings into depth priors for the features near the point that its beam
/// hits.
///
/// That point is stored in the world frame, so a reading remains valid a few frames later, and in
/// any camera that sees it.
class RangeAid {
 public:
  explicit RangeAid(Pose body_from_sensor) : body_from_sensor_(std::move(body_from_sensor)) {}

  void add(const RangeSample& sample) { queue_.add(sample); }
  [[nodiscard]] AidReport update(const RecentMotion& motion, const Params::Ranging& params,
                                 Measurements& frame);
  /// The cosine of the angle between the beam and straight down, taking the specific force for
  /// gravity. Zero if the angle exceeds 60 degrees.
  [[nodiscard]] double downwardShare(std::span<const ImuStep> steps) const;
  /// Call it when a new start has redefined the world frame.
  void restart() { hit_.reset(); }

 private:
  static void addDepthPriors(const BeamHit& hit, const RecentMotion& motion, double ground_slope,
                             Measurements& frame);

  Pose body_from_sensor_;
  AidQueue<RangeSample> queue_;
  RangeFilter filter_;
  std::optional<BeamHit> hit_;
  Nanoseconds hit_time_ = 0;
};

}  // namespace boresight
