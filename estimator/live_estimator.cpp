#include "estimator/live_estimator.h"

#include <utility>

#include <fmt/core.h>

namespace boresight {
namespace {

/// While no camera delivers, the IMU must not pile up without end. A longer pause of all sensors is
/// taken for a step of the clock.
constexpr Nanoseconds kLongestHeld = 60 * kSecond;

bool isInRange(Nanoseconds time) { return time > -kMaxTime && time < kMaxTime; }

}  // namespace

LiveEstimator::LiveEstimator(const Rig& rig, const Params& params, Resources resources,
                             Nanoseconds patience)
    : estimator_(rig, params),
      resources_(std::move(resources)),
      patience_(patience),
      cameras_(rig.cameras),
      image_guards_(rig.cameras.size()),
      frames_(rig.cameras) {}

std::size_t LiveEstimator::droppedImages() const {
  std::size_t count = late_images_;
  for (const StampGuard<StampedImage>& guard : image_guards_) count += guard.dropped();
  return count;
}

Nanoseconds LiveEstimator::newestImage() const {
  Nanoseconds newest = -kMaxTime;
  for (const StampGuard<StampedImage>& guard : image_guards_)
    newest = std::max(newest, guard.newest().value_or(newest));
  return newest;
}

Nanoseconds LiveEstimator::horizon() const {
  return std::max(newestImu(), newestImage()) + kImuPatience;
}

void LiveEstimator::followStep(Nanoseconds step, std::vector<FrameReport>& reports) {
  if (step > 0 && step <= kLongestHeld) return;
  advance(true, reports);
  estimator_.resetClock();
  frames_ = FrameAssembler(cameras_);
  imu_ = {};
  imu_guard_.forgetTime();
  for (StampGuard<StampedImage>& guard : image_guards_) guard.forgetTime();
  has_frames_ = false;
  ++clock_steps_;
}

std::vector<FrameReport> LiveEstimator::pushImu(const ImuSample& sample) {
  std::vector<FrameReport> reports;
  if (!isInRange(sample.time) || !sample.gyro.allFinite() || !sample.accel.allFinite()) {
    ++bad_imu_;
    return reports;
  }
  imu_guard_.offer(
      sample.time, sample, horizon(), [&](const ImuSample& admitted) { imu_.push(admitted); },
      [&](Nanoseconds step) { followStep(step, reports); });
  imu_.dropBefore(newestImu() - kLongestHeld);
  advance(false, reports);
  return reports;
}

std::vector<FrameReport> LiveEstimator::pushImage(std::size_t camera, Nanoseconds time,
                                                  Image image) {
  if (camera >= cameras_.size())
    throw Error({"image"}, fmt::format("there is no camera {}", camera),
                fmt::format("Count the rig's {} cameras from 0", cameras_.size()));
  const Camera& stated = cameras_[camera];
  if (stated.imageBox() != Box{0, 0, image.width, image.height} ||
      std::ssize(image.pixels) != std::ptrdiff_t{image.width} * image.height) {
    throw Error({stated.name}, fmt::format("the image is {} x {}", image.width, image.height),
                fmt::format("Give it at the rig's {} x {}", stated.width, stated.height));
  }
  if (!isInRange(time))
    throw Error({stated.name}, "the image's time is out of range", "Give it in nanoseconds");

  std::vector<FrameReport> reports;
  image_guards_[camera].offer(
      time + stated.time_offset, {time, std::make_shared<const Image>(std::move(image))}, horizon(),
      [&](StampedImage admitted) {
        if (!frames_.add(camera, std::move(admitted))) ++late_images_;
      },
      [&](Nanoseconds step) { followStep(step, reports); });
  advance(false, reports);
  return reports;
}

std::vector<FrameReport> LiveEstimator::finish() {
  std::vector<FrameReport> reports;
  advance(true, reports);
  return reports;
}

bool LiveEstimator::isDue(const FrameAssembler::Span& frame) const {
  if (!frames_.isComplete() && std::max(newestImu(), newestImage()) - frame.first <= patience_)
    return false;
  return !estimator_.usesImu() || newestImu() >= frame.last + estimator_.imuLead() ||
         newestImage() - frame.last > kImuPatience;
}

void LiveEstimator::advance(bool finishing, std::vector<FrameReport>& reports) {
  while (const std::optional<FrameAssembler::Span> frame = frames_.next()) {
    if (!finishing && !isDue(*frame)) return;
    if (!std::exchange(has_frames_, true)) imu_.dropBefore(frame->first - kImuPatience);
    imu_.feed(estimator_, frame->last);
    reports.push_back(estimator_.addFrame(frames_.take(), resources_));
  }
}

}  // namespace boresight
