#pragma once

#include <string>

#include "core/inertial/imu.h"
#include "core/params/params.h"

namespace boresight {

/// Judges, frame by frame, whether the estimate can still be trusted.
class HealthMonitor {
 public:
  /// The measurements that the verdict on one frame is based on.
  struct Evidence {
    std::size_t inliers = 0;
    std::size_t outliers = 0;
    bool at_rest = false;
    std::size_t settled_inliers = 0;  ///< Inliers whose landmarks have fitted for several frames.
    /// From inertialMisfit; NaN if it was not computed in this frame.
    double inertial_misfit = NAN;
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
  /// Counts of recent observations, with exponential forgetting.
  double inliers_ = 0.0;
  double outliers_ = 0.0;
  double settled_ = 0.0;
  Nanoseconds last_unsure_ = -kMaxTime;
  double last_misfit_ = NAN;
};

}  // namespace boresight
