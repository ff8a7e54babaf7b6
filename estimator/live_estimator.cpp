#include "estimator/live_estimator.h"

#include <utility>

#include <fmt/core.h>

#include "core/base/statistics.h"

namespace boresight {
namespace {

constexpr Nanoseconds kNoImage = 2 * kMaxTime;

}  // namespace

Nanoseconds LiveEstimator::Feed::next() const {
  return waiting.empty() ? kNoImage : waiting.front().time.value() + camera.time_offset;
}

LiveEstimator::LiveEstimator(const Rig& rig, const Params& params, Resources resources,
                             Nanoseconds patience)
    : estimator_(rig, params), resources_(std::move(resources)), patience_(patience) {
  for (const Camera& camera : rig.cameras) feeds_.push_back({camera});
}

bool LiveEstimator::leaps(Nanoseconds time) const {
  return time > std::max(newest_imu_, newest_image_) + kImuPatience;
}

void LiveEstimator::admit(const ImuSample& sample) {
  // While no camera delivers, the IMU must not pile up without end.
  constexpr Nanoseconds kLongestHeld = 60 * kSecond;
  newest_imu_ = sample.time;
  imu_.push(sample);
  while (imu_.front().time < newest_imu_ - kLongestHeld) imu_.pop();
}

void LiveEstimator::admit(Feed& feed, StampedImage image) {
  constexpr std::size_t kPeriodsKept = 9;
  const Nanoseconds taken = image.time.value() + feed.camera.time_offset;
  if (feed.newest) feed.periods.push_back(taken - *feed.newest);
  if (feed.periods.size() > kPeriodsKept) feed.periods.erase(feed.periods.begin());
  feed.newest = taken;
  newest_image_ = std::max(newest_image_, taken);
  if (processed_until_ && taken <= *processed_until_) {
    ++dropped_images_;
  } else {
    feed.waiting.push(std::move(image));
  }
}

std::vector<FrameReport> LiveEstimator::pushImu(const ImuSample& sample) {
  if (sample.time <= newest_imu_ || sample.time >= kMaxTime || !sample.gyro.allFinite() ||
      !sample.accel.allFinite()) {
    ++dropped_imu_;
    return {};
  }
  if (const std::optional<ImuSample> doubted = std::exchange(doubted_imu_, std::nullopt)) {
    if (doubted->time < sample.time) admit(*doubted);
    if (doubted->time >= sample.time) ++dropped_imu_;
  }
  if (leaps(sample.time)) {
    doubted_imu_ = sample;
  } else {
    admit(sample);
  }
  return advance(false);
}

std::vector<FrameReport> LiveEstimator::pushImage(std::size_t camera, Nanoseconds time,
                                                  Image image) {
  if (camera >= feeds_.size())
    throw Error({"image"}, fmt::format("there is no camera {}", camera),
                fmt::format("Count the rig's {} cameras from 0", feeds_.size()));
  Feed& feed = feeds_[camera];
  if (feed.camera.imageBox() != Box{0, 0, image.width, image.height} ||
      std::ssize(image.pixels) != std::ptrdiff_t{image.width} * image.height) {
    throw Error({feed.camera.name}, fmt::format("the image is {} x {}", image.width, image.height),
                fmt::format("Give it at the rig's {} x {}", feed.camera.width, feed.camera.height));
  }
  if (time <= -kMaxTime || time >= kMaxTime)
    throw Error({feed.camera.name}, "the image's time is out of range", "Give it in nanoseconds");
  const Nanoseconds taken = time + feed.camera.time_offset;
  if (feed.newest && taken <= *feed.newest) {
    ++dropped_images_;
    return {};
  }
  if (const std::optional<StampedImage> doubted = std::exchange(feed.doubted, std::nullopt)) {
    if (doubted->time < time) admit(feed, *doubted);
    if (doubted->time >= time) ++dropped_images_;
  }
  StampedImage stamped{time, std::make_shared<const Image>(std::move(image))};
  if (leaps(taken)) {
    feed.doubted = std::move(stamped);
  } else {
    admit(feed, std::move(stamped));
  }
  return advance(false);
}

std::vector<FrameReport> LiveEstimator::finish() { return advance(true); }

std::vector<FrameReport> LiveEstimator::advance(bool finishing) {
  std::vector<FrameReport> reports;
  while (true) {
    const Nanoseconds start = std::ranges::min_element(feeds_, {}, &Feed::next)->next();
    if (start == kNoImage) return reports;
    const Nanoseconds end = start + frameWidth();
    if (!finishing && !isComplete(start, end)) return reports;
    while (!processed_until_ && !imu_.empty() && imu_.front().time < start - kImuPatience)
      imu_.pop();
    reports.push_back(process(end));
  }
}

Nanoseconds LiveEstimator::frameWidth() const {
  Nanoseconds width = kWidestFrame;
  for (const Feed& feed : feeds_) {
    if (!feed.periods.empty()) width = std::min(width, frameWidthAt(median(feed.periods)));
  }
  return width;
}

bool LiveEstimator::isComplete(Nanoseconds start, Nanoseconds end) const {
  Nanoseconds latest = start;
  for (const Feed& feed : feeds_) {
    if ((feed.waiting.empty() || feed.periods.empty()) &&
        std::max(newest_imu_, newest_image_) - start <= patience_)
      return false;
    if (feed.next() <= end) latest = std::max(latest, feed.next());
  }
  return !estimator_.usesImu() || newest_imu_ >= latest + estimator_.imuLead() ||
         newest_image_ - latest > kImuPatience;
}

FrameReport LiveEstimator::process(Nanoseconds end) {
  Frame frame(feeds_.size());
  Nanoseconds latest = -kMaxTime;
  for (std::size_t i = 0; i < feeds_.size(); ++i) {
    if (feeds_[i].next() > end) continue;
    latest = std::max(latest, feeds_[i].next());
    frame[i] = feeds_[i].waiting.pop();
  }
  for (; !imu_.empty() && imu_fed_until_ < latest + estimator_.imuLead(); imu_.pop()) {
    estimator_.addImu(imu_.front());
    imu_fed_until_ = imu_.front().time;
  }
  processed_until_ = latest;
  return estimator_.addFrame(frame, resources_);
}

}  // namespace boresight
