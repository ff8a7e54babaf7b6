#pragma once

#include <string>

#include "core/inertial/imu.h"
#include "core/params/params.h"

namespace boresight {

/// Judges, frame by frame, whether the estimate can still be trusted.
class HealthMonitor {
 public:
  /// What the cameras had to say in one frame.
  struct Evidence {
    std::size_t inliers = 0;
    std::size_t outliers = 0;
    bool at_rest = false;
    std::size_t settled_inliers = 0;  ///< Those whose landmarks have fitted for a while.
    double inertial_misfit = NAN;     ///< As inertialMisfit gives it, if it was found anew.
    bool imu_unsure = false;
  };
  struct Verdict {
    bool coasting = false;
    std::string divergence;  ///< The cause; empty while all is well.
  };

  explicit HealthMonitor(Nanoseconds start = 0)
      : last_time_(start), last_seen_(start), last_agreed_(start) {}

  [[nodiscard]] Verdict judge(Nanoseconds time, const NavState& state, const Evidence& seen,
                              const Params& params);

 private:
  Nanoseconds last_time_;
  Nanoseconds last_seen_;
  Nanoseconds last_agreed_;  ///< When the features last agreed with the motion.
  /// Recent counts of sightings, fading with time.
  double inliers_ = 0.0;
  double outliers_ = 0.0;
  double settled_ = 0.0;
  Nanoseconds last_unsure_ = -kMaxTime;
  double last_misfit_ = NAN;
};

}  // namespace boresight
