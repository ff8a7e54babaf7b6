#pragma once

#include <vector>

#include "core/base/shared_pool.h"
#include "core/params/params.h"
#include "estimator/smoother/backend_frame.h"
#include "estimator/smoother/landmark_gate.h"
#include "estimator/smoother/outliers.h"
#include "estimator/smoother/settled_landmarks.h"
#include "estimator/smoother/solver.h"

namespace boresight {

[[nodiscard]] SolverOptions solverOptions(const Params& params, int iterations);

struct SmootherResult {
  bool keyframe = false;
  bool at_rest = false;
  SightingReview review;
  std::optional<NoiseCheck> noise_check;
  std::optional<ObserverReport> observer;
  double shake_rad = 0.0;   ///< Of the cameras against the IMU, about each axis.
  bool imu_unsure = false;  ///< It has missed samples since the last keyframe, or has been struck.
  double inertial_misfit = NAN;  ///< Of the window, if this is a keyframe.
  bool broken = false;           ///< Its equations have become singular, and it cannot go on.
};

/// Estimates each frame together with the last keyframes. A frame that is no keyframe leaves again
/// at once; its IMU samples count towards the next.
class Smoother {
 public:
  /// `window` is a solved start, in a frame with z up. `world_from_window` may only turn about z.
  Smoother(Window window, const Pose& world_from_window, const ImuNoise& noise);

  /// The frame's `predicted` is state() carried forward by the IMU.
  SmootherResult update(BackendFrame& lent);

  /// At the last frame, in the world.
  [[nodiscard]] NavState state() const;
  [[nodiscard]] Nanoseconds oldestTime() const { return window_.frames.front().time; }
  /// That of the last frame that was solved with the IMU.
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
  [[nodiscard]] SmootherResult addFrame(const BackendFrame& lent);
  /// Where the cameras agree with the IMU, the newest frame takes their pose.
  [[nodiscard]] ObserverReport observe(bool keyframe, const Params& params);
  void weighAids(Aids aids, const Params& params);
  /// Solves the window, with the corrections too if `options` say so, and keeps the covariances.
  void solve(const SolverOptions& options, BackendFrame& frame);
  /// Holds the residuals of a solved keyframe's window against the noise that was assumed.
  void judgeResiduals(const CostModel& model, BackendFrame& lent, SmootherResult& result);
  [[nodiscard]] bool imuIsUnsure() const;
  /// Follows a solve, and looks again if many sightings would be thrown out.
  void reviewMisfit(const SolverOptions& options, BackendFrame& frame);
  /// True if a camera has been knocked, which the calibration then holds.
  [[nodiscard]] bool followKnocks(BackendFrame& frame);
  /// Where the IMU has predicted badly, the sightings pull the pose to them under a wide loss.
  void catchUp(SolverOptions options, BackendFrame& frame);
  /// Sets the frames' prior on their shake from what they have shown of it.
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
  SettledLandmarks settled_;
  Pose world_from_window_;
  NavState latest_;
  double shake_variance_;
  std::optional<PoseCovariance> covariance_;
  PoseCovariance from_calibration_ = PoseCovariance::Zero();  ///< As it was last solved.
  Preintegration since_keyframe_;
  std::vector<Nanoseconds> last_keyframes_;  ///< In which each camera saw something.
  bool still_since_keyframe_ = true;
  bool steady_since_keyframe_ = true;
  int frames_since_keyframe_ = 0;
  Nanoseconds last_joint_solve_ = -kMaxTime;  ///< Of a keyframe.
  Nanoseconds checked_until_ = -kMaxTime;     ///< The newest frame whose noise was checked.
  SharedPool factors_;
  WorkingMemory<Lists> lists_;
};

}  // namespace boresight
