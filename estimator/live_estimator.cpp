#include "estimator/live_estimator.h"

#include <fmt/core.h>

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

std::vector<FrameReport> LiveEstimator::pushImu(const ImuSample& sample) {
  // While no camera delivers, the IMU must not pile up without end.
  constexpr Nanoseconds kLongestHeld = 60 * kSecond;
  if (sample.time <= newest_imu_ || sample.time >= kMaxTime || !sample.gyro.allFinite() ||
      !sample.accel.allFinite())
    return {};
  newest_imu_ = sample.time;
  imu_.push_back(sample);
  std::vector<FrameReport> reports = advance(false);
  while (!imu_.empty() && imu_.front().time < newest_imu_ - kLongestHeld) imu_.pop_front();
  return reports;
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
  if (taken <= std::max(feed.newest.value_or(-kNoImage), processed_until_.value_or(-kNoImage))) {
    ++late_images_;
    return {};
  }
  if (feed.newest) feed.period = taken - *feed.newest;
  feed.newest = taken;
  newest_image_ = std::max(newest_image_, taken);
  feed.waiting.push_back({time, std::make_shared<const Image>(std::move(image))});
  return advance(false);
}

std::vector<FrameReport> LiveEstimator::finish() { return advance(true); }

std::vector<FrameReport> LiveEstimator::advance(bool finishing) {
  std::vector<FrameReport> reports;
  while (true) {
    const Nanoseconds start = std::ranges::min_element(feeds_, {}, &Feed::next)->next();
    if (start == kNoImage) return reports;
    const Nanoseconds end =
        start + frameWidthAt(std::ranges::min_element(feeds_, {}, &Feed::period)->period);
    if (!finishing && !isComplete(start, end)) return reports;
    while (!processed_until_ && !imu_.empty() && imu_.front().time < start - kImuPatience)
      imu_.pop_front();
    reports.push_back(process(end));
  }
}

bool LiveEstimator::isComplete(Nanoseconds start, Nanoseconds end) const {
  Nanoseconds latest = start;
  for (const Feed& feed : feeds_) {
    if (feed.waiting.empty() && std::max(newest_imu_, newest_image_) - start <= patience_)
      return false;
    if (feed.next() <= end) latest = std::max(latest, feed.next());
  }
  return newest_imu_ >= latest || newest_image_ - latest > kImuPatience;
}

FrameReport LiveEstimator::process(Nanoseconds end) {
  Frame frame(feeds_.size());
  Nanoseconds latest = -kMaxTime;
  for (std::size_t i = 0; i < feeds_.size(); ++i) {
    if (feeds_[i].next() > end) continue;
    latest = std::max(latest, feeds_[i].next());
    frame[i] = std::move(feeds_[i].waiting.front());
    feeds_[i].waiting.pop_front();
  }
  for (; !imu_.empty() && imu_fed_until_ < latest; imu_.pop_front()) {
    estimator_.addImu(imu_.front());
    imu_fed_until_ = imu_.front().time;
  }
  processed_until_ = latest;
  return estimator_.addFrame(frame, resources_);
}

}  // namespace boresight
