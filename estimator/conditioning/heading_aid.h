#pragma once

#include "core/inertial/aiding.h"
#include "core/params/params.h"
#include "estimator/conditioning/aid_input.h"
#include "estimator/measurement/measurements.h"

namespace boresight {

/// Takes the heading, and nothing else, from an autopilot's attitude.
class HeadingAid {
 public:
  void add(const AttitudeSample& sample) { queue_.add(sample); }
  [[nodiscard]] AidReport update(const RecentMotion& motion, const Params::Heading& params,
                                 Measurements& frame);

  /// Before a start: the autopilot's world from the one that the gyroscope keeps, on average. Empty
  /// without recent readings.
  [[nodiscard]] std::optional<Quaterniond> startTurn(Nanoseconds time) const;
  /// `aligned` if the new world is the autopilot's; else the angle between them is learnt.
  void restart(bool aligned);

 private:
  AidQueue<AttitudeSample> queue_;
  AidZero zero_;
  Matrix3d mean_turn_ = Matrix3d::Zero();
  std::optional<double> innovation_rad_;
  std::optional<Nanoseconds> last_time_;
};

}  // namespace boresight
