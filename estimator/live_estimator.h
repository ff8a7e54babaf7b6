#pragma once

#include <vector>

#include "core/base/stamp_guard.h"
#include "core/rig/frame_assembler.h"
#include "estimator/imu_backlog.h"

namespace boresight {

/// The estimator as drivers feed it: each sensor in its own order of time, whenever its data comes.
/// It groups images into frames and holds each back until the IMU has caught up, so the reports are
/// those of a replay of the same data. Call it from one thread at a time.
///
/// A few wrong stamps cost only their own data. When a sensor's clock steps back, or leaps by more
/// than a minute, it starts anew from its last pose, and the reports count a reset.
class LiveEstimator {
 public:
  /// A frame waits for a missing camera's image until other data is newer by `patience`. Throws as
  /// Estimator does.
  LiveEstimator(const Rig& rig, const Params& params, Resources resources = {},
                Nanoseconds patience = kSecond / 5);

  /// These return the reports of the frames that are now complete, which is often none.
  [[nodiscard]] std::vector<FrameReport> pushImu(const ImuSample& sample);
  /// `time` is on the camera's own clock. Throws an Error for an image that does not fit the
  /// camera.
  [[nodiscard]] std::vector<FrameReport> pushImage(std::size_t camera, Nanoseconds time,
                                                   Image image);
  /// As the Estimator's.
  void pushRange(const RangeSample& sample) { estimator_.addRange(sample); }
  void pushPressure(const PressureSample& sample) { estimator_.addPressure(sample); }
  void pushAttitude(const AttitudeSample& sample) { estimator_.addAttitude(sample); }
  void requestFlatField() { estimator_.requestFlatField(); }

  /// As the Estimator's.
  void setParams(const Params& params) { estimator_.setParams(params); }

  /// At the end of the data: processes what still waits.
  [[nodiscard]] std::vector<FrameReport> finish();

  /// Counts of dropped data: too late for its frame, out of order, not finite, or stamped far
  /// ahead.
  [[nodiscard]] std::size_t droppedImages() const;
  [[nodiscard]] std::size_t droppedImuSamples() const { return bad_imu_ + imu_guard_.dropped(); }
  [[nodiscard]] std::size_t clockSteps() const { return clock_steps_; }

 private:
  /// This and `newestImage` are on the IMU's clock, and -kMaxTime before there is any.
  [[nodiscard]] Nanoseconds newestImu() const { return imu_guard_.newest().value_or(-kMaxTime); }
  [[nodiscard]] Nanoseconds newestImage() const;
  /// A stamp beyond this is held back as suspect. If accepted, it would make all later data seem
  /// late.
  [[nodiscard]] Nanoseconds horizon() const;
  void followStep(Nanoseconds step, std::vector<FrameReport>& reports);
  [[nodiscard]] bool isDue(const FrameAssembler::Span& frame) const;
  void advance(bool finishing, std::vector<FrameReport>& reports);

  Estimator estimator_;
  Resources resources_;
  Nanoseconds patience_;
  std::vector<Camera> cameras_;
  std::vector<StampGuard<StampedImage>> image_guards_;
  StampGuard<ImuSample> imu_guard_;
  FrameAssembler frames_;
  ImuBacklog imu_;
  bool has_frames_ = false;  ///< A frame has been processed since the clock last stepped.
  std::size_t late_images_ = 0;
  std::size_t bad_imu_ = 0;
  std::size_t clock_steps_ = 0;
};

}  // namespace boresight
