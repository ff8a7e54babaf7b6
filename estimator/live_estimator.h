#pragma once

#include <deque>
#include <vector>

#include "estimator/estimator.h"

namespace boresight {

/// How long a frame waits for the IMU, and how much of the IMU before the first frame is used.
inline constexpr Nanoseconds kImuPatience = kSecond;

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
  /// At the end of the data: processes what still waits.
  [[nodiscard]] std::vector<FrameReport> finish();

  /// The images that came too late for their frame, or out of order, and were left out.
  [[nodiscard]] std::size_t lateImages() const { return late_images_; }

 private:
  struct Feed {
    Camera camera;
    std::deque<StampedImage> waiting = {};
    std::optional<Nanoseconds> newest = {};  ///< On the IMU's clock, as are the times below.
    Nanoseconds period = kSecond;

    [[nodiscard]] Nanoseconds next() const;
  };

  [[nodiscard]] std::vector<FrameReport> advance(bool finishing);
  [[nodiscard]] bool isComplete(Nanoseconds start, Nanoseconds end) const;
  [[nodiscard]] FrameReport process(Nanoseconds end);

  Estimator estimator_;
  Resources resources_;
  Nanoseconds patience_;
  std::vector<Feed> feeds_;
  std::deque<ImuSample> imu_;
  Nanoseconds newest_imu_ = -kMaxTime;
  Nanoseconds newest_image_ = -kMaxTime;
  Nanoseconds imu_fed_until_ = -kMaxTime;
  std::optional<Nanoseconds> processed_until_;
  std::size_t late_images_ = 0;
};

}  // namespace boresight
