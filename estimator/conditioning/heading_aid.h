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

  /// Before a start: the mean rotation from the gyroscope-integrated world frame to the
  /// autopilot's. Empty without recent readings.
  [[nodiscard]] std::optional<Quaterniond> startTurn(Nanoseconds time) const;
  /// `aligned` says that the new world frame is the autopilot's. Otherwise the yaw between the two
  /// is learnt.
  void restart(bool aligned);

 private:
  AidQueue<AttitudeSample> queue_;
  AidZero zero_;
  Matrix3d mean_turn_ = Matrix3d::Zero();
  std::optional<double> innovation_rad_;
  std::optional<Nanoseconds> last_time_;
};

}  // namespace boresight
