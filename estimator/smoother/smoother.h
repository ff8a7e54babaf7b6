#pragma once

#include <vector>

#include "core/base/shared_pool.h"
#include "core/params/params.h"
#include "estimator/resources.h"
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
};

/// Estimates each frame together with the last keyframes. A frame that is no keyframe leaves again
/// at once; its IMU samples count towards the next.
class Smoother {
 public:
  /// `window` is a solved start, in a frame with z up. `world_from_window` may only turn about z.
  Smoother(Window window, const Pose& world_from_window, const ImuNoise& noise);

  /// `predicted` is state() carried forward by the IMU.
  SmootherResult update(const Measurements& frame, const NavState& predicted, const Params& params,
                        const ImuNoise& noise, const Executor& executor, StageTimer& timer,
                        std::vector<TrackFeedback> room);

  /// At the last frame, in the world.
  [[nodiscard]] NavState state() const;
  /// That of the last frame that was solved with the IMU.
  [[nodiscard]] const std::optional<PoseCovariance>& covariance() const { return covariance_; }
  [[nodiscard]] Pose cameraCorrection(std::size_t camera) const {
    return window_.cameraCorrection(camera);
  }
  /// Those of known depth that are tracked, in the world.
  [[nodiscard]] std::vector<Eigen::Vector3f> landmarks(std::vector<Eigen::Vector3f> room) const;

 private:
  [[nodiscard]] bool wantsKeyframe(const Measurements& frame,
                                   std::span<const Observation> unconnected,
                                   const Params::Keyframe& params) const;

  [[nodiscard]] WindowFrame nextFrame(const Measurements& frame, const NavState& predicted,
                                      bool at_rest, const Params::Rest& params);
  /// Where the cameras agree with the IMU, the newest frame takes their pose.
  [[nodiscard]] ObserverReport observe(bool keyframe, const Params& params);
  void weighAids(Aids aids, const Params& params);
  void finishKeyframe(const Measurements& frame, const Params& params, const ImuNoise& noise);

  struct Lists {
    std::vector<Observation> unconnected;
    std::vector<Pose> body_from_camera;
  };

  Window window_;
  Solver solver_;
  LandmarkGate gate_;
  SettledLandmarks settled_;
  Pose world_from_window_;
  NavState latest_;
  std::optional<PoseCovariance> covariance_;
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
