#include "estimator/replay/runner.h"

#include <algorithm>
#include <chrono>
#include <utility>

#include <fmt/core.h>

#include "core/text/strings.h"

namespace boresight {
namespace {

void requireImu(const Playback& playback) {
  const LogIndex& index = playback.log().index();
  const Stream* imu = index.find(StreamKind::kImu);
  if (imu == nullptr)
    throw Error({index.name}, "the log has no IMU samples", "Add them, or the autopilot's log");
  const Nanoseconds first = playback.frameTime(0);
  const Nanoseconds last = playback.frameTime(playback.frameCount() - 1);
  if (imu->last < first || imu->first > last) {
    throw Error({index.name},
                fmt::format("the IMU runs from {} to {} s but the images from {} to {} s",
                            formatSeconds(imu->first), formatSeconds(imu->last),
                            formatSeconds(first), formatSeconds(last)),
                "Stamp both by one clock in one unit, or give the cameras a time offset");
  }
}

}  // namespace

Resources timedResources(int threads) {
  return {Executor(threads), [] {
            return std::chrono::duration<double, std::milli>(
                       std::chrono::steady_clock::now().time_since_epoch())
                .count();
          }};
}

Runner::Runner(std::shared_ptr<const Playback> playback, const Params& params, EstimatorMode mode)
    : playback_(std::move(playback)),
      estimator_(playback_->rig(), params, mode),
      last_images_(playback_->rig().cameras.size()),
      imu_read_until_(playback_->frameTime(0) - kImuPatience) {
  if (mode == EstimatorMode::kOdometry) requireImu(*playback_);
}

FrameReport Runner::step(const Resources& resources) {
  if (!has_images_) restoreImages();
  Frame frame(last_images_.size());
  std::vector<Notices> skipped(frame.size());
  resources.executor.forEach(frame.size(), [&](std::size_t i) {
    frame[i] = playback_->readImage(next_frame_, i, skipped[i]);
  });
  Nanoseconds latest = playback_->frameTime(next_frame_);
  for (std::size_t i = 0; i < frame.size(); ++i) {
    for (const Notice& notice : skipped[i]) addNotice(notices_, notice);
    if (!frame[i].image) continue;
    last_images_[i] = next_frame_;
    latest = std::max(latest, frame[i].time.value() + playback_->rig().cameras[i].time_offset);
  }
  feedImu(latest);
  ++next_frame_;
  return estimator_.addFrame(frame, resources);
}

void Runner::feedImu(Nanoseconds until) {
  if (imu_read_until_ < until + kImuPatience) {
    const Nanoseconds from = std::exchange(imu_read_until_, until + 2 * kImuPatience);
    std::ranges::copy(playback_->log().readImu(from, imu_read_until_),
                      std::back_inserter(imu_ahead_));
  }
  auto sample = imu_ahead_.begin();
  for (; sample != imu_ahead_.end() && imu_fed_until_ < until; ++sample) {
    estimator_.addImu(*sample);
    imu_fed_until_ = sample->time;
  }
  imu_ahead_.erase(imu_ahead_.begin(), sample);
}

Runner Runner::checkpoint() const {
  Runner copy = *this;
  for (std::size_t camera = 0; camera < last_images_.size(); ++camera)
    copy.estimator_.setLastImage(camera, nullptr);
  copy.has_images_ = false;
  return copy;
}

void Runner::restoreImages() {
  Notices ignored;
  for (std::size_t camera = 0; camera < last_images_.size(); ++camera) {
    if (const std::optional<std::size_t> frame = last_images_[camera])
      estimator_.setLastImage(camera, playback_->readImage(*frame, camera, ignored).image.get());
  }
  has_images_ = true;
}

}  // namespace boresight
