#pragma once

#include "core/inertial/aiding.h"
#include "estimator/conditioning/aid_input.h"
#include "estimator/conditioning/range_filter.h"
#include "estimator/measurement/measurements.h"

namespace boresight {

/// Turns a range finder's readings into depths of the features near its spot.
///
/// The spot is kept as a point in the world, so a reading still holds a few frames later, in any
/// camera that sees it.
class RangeAid {
 public:
  explicit RangeAid(Pose body_from_sensor) : body_from_sensor_(std::move(body_from_sensor)) {}

  void add(const RangeSample& sample) { queue_.add(sample); }
  [[nodiscard]] AidReport update(const RecentMotion& motion, const Params::Ranging& params,
                                 Measurements& frame);
  /// The cosine of the beam's angle from straight down, by the specific force alone; else zero.
  [[nodiscard]] double downwardShare(std::span<const ImuStep> steps) const;
  /// The world has moved.
  void restart() { spot_.reset(); }

 private:
  struct Spot {
    Nanoseconds time;
    Vector3d point;
    Vector3d beam;
    double range_m;
    double sigma_m;
  };

  static void lendDepth(const Spot& spot, const RecentMotion& motion, double ground_slope,
                        Measurements& frame);

  Pose body_from_sensor_;
  AidQueue<RangeSample> queue_;
  RangeFilter filter_;
  std::optional<Spot> spot_;
};

}  // namespace boresight
