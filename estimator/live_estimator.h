#pragma once

#include <vector>

#include "core/base/queue.h"
#include "estimator/estimator.h"

namespace boresight {

/// The estimator as drivers feed it: each sensor in its own order of time, whenever its data comes.
/// It groups images into frames and holds each back until the IMU has caught up, so the reports are
/// those of a replay of the same data. Call it from one thread at a time.
class LiveEstimator {
 public:
  /// A frame waits for a camera's image until other data is `patience` newer. Throws as Estimator
  /// does.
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

  /// At the end of the data: processes what still waits.
  [[nodiscard]] std::vector<FrameReport> finish();

  /// What was left out: too late for its frame, out of order, not finite, or stamped far ahead.
  [[nodiscard]] std::size_t droppedImages() const { return dropped_images_; }
  [[nodiscard]] std::size_t droppedImuSamples() const { return dropped_imu_; }

 private:
  /// Its times, like those below, are on the IMU's clock.
  struct Feed {
    Camera camera;
    Queue<StampedImage> waiting = {};
    std::optional<StampedImage> doubted = {};
    std::optional<Nanoseconds> newest = {};
    std::vector<Nanoseconds> periods = {};  ///< The last few.

    [[nodiscard]] Nanoseconds next() const;
  };

  /// Data that leaps ahead of all before it is doubted until its sensor's next follows it. One
  /// wrong stamp would otherwise make all that comes after it seem late.
  [[nodiscard]] bool leaps(Nanoseconds time) const;
  void admit(const ImuSample& sample);
  void admit(Feed& feed, StampedImage image);

  [[nodiscard]] std::vector<FrameReport> advance(bool finishing);
  [[nodiscard]] Nanoseconds frameWidth() const;
  [[nodiscard]] bool isComplete(Nanoseconds start, Nanoseconds end) const;
  [[nodiscard]] FrameReport process(Nanoseconds end);

  Estimator estimator_;
  Resources resources_;
  Nanoseconds patience_;
  std::vector<Feed> feeds_;
  Queue<ImuSample> imu_;
  std::optional<ImuSample> doubted_imu_;
  Nanoseconds newest_imu_ = -kMaxTime;
  Nanoseconds newest_image_ = -kMaxTime;
  Nanoseconds imu_fed_until_ = -kMaxTime;
  std::optional<Nanoseconds> processed_until_;
  std::size_t dropped_images_ = 0;
  std::size_t dropped_imu_ = 0;
};

}  // namespace boresight
