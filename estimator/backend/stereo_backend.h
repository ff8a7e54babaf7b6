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

  /// Without the IMU: the last pose, moved on as it last moved. Empty while that is not known.
  [[nodiscard]] std::optional<Pose> extrapolate(Nanoseconds time) const;
  /// Without the IMU: its last turn and travel per second, in its own frame; zero if not known.
  [[nodiscard]] PoseError rate() const { return rate_.value_or(PoseError::Zero()); }

 private:
  void goAlone(const BackendFrame& frame, const StereoSteps::Result& seen, FrameReport& report);
  /// Chains visual steps until the IMU's gravity, biases and velocity can be found from them.
  void gather(const BackendFrame& frame, const StereoSteps::Result& seen, FrameReport& report);
  void fuse(const BackendFrame& frame, const StereoSteps::Result& seen, FrameReport& report);

  bool fused_;
  StereoSteps steps_;
  Pose world_from_reference_;

  std::optional<StampedPose> last_;  ///< The last that the cameras gave, without the IMU.
  /// Turn and travel per second from there, in its own frame.
  std::optional<PoseError> rate_;

  Window gathered_;
  Preintegration since_gathered_;
  std::optional<LooseFilter> filter_;
  Nanoseconds started_from_ = 0;
  HealthMonitor health_;
};

}  // namespace boresight
