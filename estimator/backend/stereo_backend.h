#pragma once

#include "estimator/backend/backend.h"
#include "estimator/backend/health.h"
#include "estimator/odometry/loose_filter.h"
#include "estimator/smoother/window.h"

namespace boresight {

/// Stereo odometry (Pasculli, 2025): alone, or fused with the IMU by a loose EKF.
class StereoBackend {
 public:
  explicit StereoBackend(bool fused) : fused_(fused) {}

  [[nodiscard]] bool running() const { return fused_ ? filter_.has_value() : last_.has_value(); }
  void update(BackendFrame& frame, FrameReport& report);

  /// Without the IMU: the last pose, extrapolated at constant velocity. Empty while the velocity is
  /// unknown.
  [[nodiscard]] std::optional<Pose> extrapolate(Nanoseconds time) const;
  /// Without the IMU: the last angular and linear velocity in the body frame; zero if unknown.
  [[nodiscard]] PoseError rate() const { return rate_.value_or(PoseError::Zero()); }

 private:
  void goAlone(const BackendFrame& frame, const StereoSteps::Result& seen, FrameReport& report);
  /// Chains visual steps until the IMU's gravity, biases and velocity can be found from them.
  void gather(const BackendFrame& frame, const StereoSteps::Result& seen, FrameReport& report);
  void fuse(const BackendFrame& frame, const StereoSteps::Result& seen, FrameReport& report);

  bool fused_;
  StereoSteps steps_;
  Pose world_from_reference_;

  std::optional<StampedPose> last_;  ///< Without the IMU: the last pose that the cameras gave.
  /// The angular and linear velocity at `last_`, in the body frame.
  std::optional<PoseError> rate_;

  Window gathered_;
  Preintegration since_gathered_;
  std::optional<LooseFilter> filter_;
  Nanoseconds started_from_ = 0;
  HealthMonitor health_;
};

}  // namespace boresight
