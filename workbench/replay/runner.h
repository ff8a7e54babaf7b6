#pragma once

#include <memory>
#include <vector>

#include "core/base/working_memory.h"
#include "estimator/imu_backlog.h"
#include "io/log/playback.h"

namespace boresight {

/// Resources with that many threads (0 for every core), and a wall clock for the stage times.
[[nodiscard]] Resources timedResources(int threads);

/// The processor time that the calling thread has used.
[[nodiscard]] double threadCpuMs();

/// The playback's rig, with the IMU's rate as the log has it where the rig's is more than 2% off.
[[nodiscard]] Rig rigAsLogged(const Playback& playback);

/// Feeds a log to an estimator, one frame at a time. A copy goes on independently.
class Runner {
 public:
  /// Throws an Error if the log or its rig lacks something that the mode and the stages need, or a
  /// network's file is refused.
  Runner(std::shared_ptr<const Playback> playback, const Params& params, EstimatorMode mode);

  [[nodiscard]] const Playback& playback() const { return *playback_; }
  [[nodiscard]] EstimatorMode mode() const { return mode_; }
  [[nodiscard]] std::size_t nextFrame() const { return next_frame_; }
  [[nodiscard]] bool finished() const { return next_frame_ == playback_->frameCount(); }
  /// Warnings about where the log or the rig does not suit the current parameters.
  [[nodiscard]] Findings misfits() const;
  /// Warnings about images skipped so far and, after the last frame, about too few poses.
  [[nodiscard]] const Findings& notices() const { return notices_; }

  /// The estimator's processor time so far on the threads that called `step`. With single-threaded
  /// resources that is all of it. Unlike wall time it hardly grows on a busy machine.
  [[nodiscard]] double cpuMs() const { return cpu_ms_; }

  FrameReport step(const Resources& resources) { return step(resources, resources.executor); }
  /// The same, but the images are decoded on `decoder`.
  FrameReport step(const Resources& resources, const Executor& decoder);

  /// Throws as the constructor does.
  void setParams(const Params& params);
  /// A copy without images, which is cheap to keep. It reads them again at its next step.
  [[nodiscard]] Runner checkpoint() const;

 private:
  /// Loads the networks, and switches the odometry's use of the IMU off if the log has none.
  [[nodiscard]] Params prepared(Params params) const;
  void restoreImages(const Executor& executor);
  void readAhead(Nanoseconds until);
  void checkPoseCount();

  std::shared_ptr<const Playback> playback_;
  EstimatorMode mode_;
  Params loaded_;  ///< The current parameters, which keep their networks loaded.
  Estimator estimator_;
  std::size_t next_frame_ = 0;
  std::size_t poses_ = 0;
  Findings notices_;
  /// For each camera, the frame of the last image that the estimator took.
  std::vector<std::optional<std::size_t>> last_images_;
  bool has_images_ = true;
  double cpu_ms_ = 0.0;
  ImuBacklog imu_;
  Nanoseconds read_until_;
  WorkingMemory<FrameReport> report_;
};

}  // namespace boresight
