#pragma once

#include <vector>

#include "core/base/shared_pool.h"
#include "core/params/params.h"
#include "estimator/smoother/backend_frame.h"
#include "estimator/smoother/frozen_landmarks.h"
#include "estimator/smoother/landmark_gate.h"
#include "estimator/smoother/outliers.h"
#include "estimator/smoother/solver.h"

namespace boresight {

[[nodiscard]] SolverOptions solverOptions(const Params& params, int iterations);

struct SmootherResult {
  bool keyframe = false;
  bool at_rest = false;
  ObservationReview review;
  std::optional<NoiseCheck> noise_check;
  std::optional<ObserverReport> observer;
  double shake_rad = 0.0;  ///< The cameras' vibration relative to the IMU, about each axis.
  /// The preintegration since the last keyframe is uncertain, as after a dropout or an impact.
  bool imu_unsure = false;
  double inertial_misfit = NAN;  ///< The window's inertialMisfit, if this is a keyframe.
  bool broken = false;  ///< The equations have become singular, and the smoother cannot continue.
};

/// A fixed-lag smoother that optimises each frame together with the last keyframes. A frame that is
/// not a keyframe is dropped after its solve, and its IMU samples are preintegrated into the next.
class Smoother {
 public:
  /// `window` is a solved start, in a frame with z up. `world_from_window` may only turn about z.
  Smoother(Window window, const Pose& world_from_window, const ImuNoise& noise);

  /// The frame's `predicted` is state() carried forward by the IMU.
  SmootherResult update(BackendFrame& context);

  /// At the last frame, in the world.
  [[nodiscard]] NavState state() const;
  [[nodiscard]] Nanoseconds oldestTime() const { return window_.frames.front().time; }
  /// The pose covariance of the last frame that was solved with the IMU.
  [[nodiscard]] const std::optional<PoseCovariance>& covariance() const { return covariance_; }
  /// Appends the tracked landmarks of known depth, in the world frame.
  void appendLandmarks(std::vector<Eigen::Vector3f>& points) const;

 private:
  [[nodiscard]] bool wantsKeyframe(const Measurements& frame,
                                   std::span<const Observation> unconnected,
                                   const Params::Keyframe& params) const;

  [[nodiscard]] WindowFrame nextFrame(const Measurements& frame, const NavState& predicted,
                                      bool at_rest, const Params::Rest& params);
  /// Adds the frame to the window, and says whether it is at rest and is to be a keyframe.
  [[nodiscard]] SmootherResult addFrame(const BackendFrame& context);
  /// Compares the vision-only pose with the IMU's prediction. If they agree, the newest frame takes
  /// the vision-only pose.
  [[nodiscard]] ObserverReport observe(bool keyframe, const Params& params);
  void weighAids(Aids aids, const Params& params);
  /// Solves the window, with the corrections too if `options` say so, and keeps the covariances.
  void solve(const SolverOptions& options, BackendFrame& frame);
  /// Compares the residuals of a solved keyframe's window with the assumed noise.
  void judgeResiduals(const CostModel& model, BackendFrame& context, SmootherResult& result);
  [[nodiscard]] bool imuIsUnsure() const;
  /// Call it after a solve. If many observations would be rejected, it solves again, for a knocked
  /// camera or a bad IMU prediction.
  void reviewMisfit(const SolverOptions& options, BackendFrame& frame);
  /// Returns true if a camera has been knocked, and updates its mount in the calibration.
  [[nodiscard]] bool followKnocks(BackendFrame& frame);
  /// Recovers from a bad IMU prediction by solving under a widened robust loss first.
  void recoverFromBadPrediction(SolverOptions options, BackendFrame& frame);
  /// Adapts the prior on the frames' shake to the shake estimated in the window.
  void learnShake();
  [[nodiscard]] bool finishKeyframe(const Measurements& frame, const Params& params,
                                    const ImuNoise& noise);

  struct Lists {
    std::vector<Observation> unconnected;
    std::vector<Exposure> exposures;
  };

  Window window_;
  Solver solver_;
  LandmarkGate gate_;
  FrozenLandmarks frozen_;
  Pose world_from_window_;
  NavState latest_;
  double shake_variance_;
  std::optional<PoseCovariance> covariance_;
  /// The covariance due to the calibration's uncertainty, from the last solve that estimated it.
  PoseCovariance from_calibration_ = PoseCovariance::Zero();
  Preintegration since_keyframe_;
  /// For each camera, the last keyframe with observations from it.
  std::vector<Nanoseconds> last_keyframes_;
  bool still_since_keyframe_ = true;
  bool steady_since_keyframe_ = true;
  int frames_since_keyframe_ = 0;
  Nanoseconds last_joint_solve_ = -kMaxTime;  ///< The last keyframe solved with the IMU.
  Nanoseconds checked_until_ = -kMaxTime;     ///< The newest frame whose noise was checked.
  SharedPool factors_;
  WorkingMemory<Lists> lists_;
};

}  // namespace boresight
