#include "estimator/pipeline/camera_timeline.h"

#include <algorithm>

#include <fmt/core.h>

#include "core/base/error.h"

namespace boresight {
namespace {

constexpr Nanoseconds kLongestPause = kSecond / 2;

}  // namespace

Nanoseconds CameraTimeline::checkedStamp(const Frame& frame) const {
  const Place place{"frame"};
  if (frame.size() != rig_->cameras.size()) {
    throw Error(place, fmt::format("{} entries for {} cameras", frame.size(), rig_->cameras.size()),
                "Give one for each camera, empty if it took no image");
  }
  std::optional<Nanoseconds> earliest;
  for (std::size_t i = 0; i < frame.size(); ++i) {
    const Camera& camera = rig_->cameras[i];
    const Image* image = frame[i].image.get();
    if (!frame[i].time && image != nullptr)
      throw Error(place, "the image of " + camera.name + " has no time", "Stamp it");
    if (!frame[i].time) continue;
    earliest =
        std::min(earliest.value_or(2 * kMaxTime), frame[i].time.value() + camera.time_offset);
    if (image != nullptr &&
        (image->width != camera.width || image->height != camera.height ||
         std::ssize(image->pixels) != std::ptrdiff_t{camera.width} * camera.height)) {
      throw Error(
          place,
          fmt::format("the image of {} is {} x {}", camera.name, image->width, image->height),
          fmt::format("Give it at the rig's {} x {}", camera.width, camera.height));
    }
  }
  if (!earliest || (stamp_ && *earliest <= *stamp_))
    throw Error(place, "it is not later than the frame before", "Add frames in the order of time");
  return *earliest;
}

void CameraTimeline::timeFrame(const Frame& frame, Nanoseconds stamp,
                               const RigCalibration& calibration, Measurements& measured) {
  if (!stamp_) first_stamp_ = stamp;
  measured.time = 2 * kMaxTime;
  for (std::size_t i = 0; i < frame.size(); ++i) {
    const std::optional<Nanoseconds>& own = frame[i].time;
    measured.exposures.push_back(calibration.exposure(
        i, own ? *own + rig_->cameras[i].time_offset : stamp,
        {toSeconds(stamp - first_stamp_), own ? cameras_[i].clock.unevenness(*own) : 0.0}));
    if (own) measured.time = std::min(measured.time, measured.exposures.back().time);
  }
  // Frame times advance by at least half the stamps' interval, so a sudden decrease of the offset
  // is spread over several frames.
  if (time_) measured.time = std::max(measured.time, *time_ + (stamp - stamp_.value() + 1) / 2);
  stamp_ = stamp;
}

void CameraTimeline::predict(const Frame& frame, const Measurements& measured,
                             const std::optional<Pose>& world_from_body, bool has_position,
                             std::vector<CameraPrediction>& predictions) const {
  predictions.assign(frame.size(), {});
  for (std::size_t i = 0; i < frame.size(); ++i) {
    CameraPrediction& prediction = predictions[i];
    prediction.body_from_camera = measured.exposures[i].bodyFromCamera();
    prediction.shutter = measured.exposures[i].shutter;
    prediction.shutter_before = cameras_[i].shutter;
    prediction.stopped = !frame[i].image && measured.time - cameras_[i].time > kLongestPause;
    if (!frame[i].image || !world_from_body) continue;

    prediction.now_from_before =
        (*world_from_body * prediction.body_from_camera).inverse() * cameras_[i].world_from_camera;
    prediction.has_translation = has_position && cameras_[i].has_position;
    if (!prediction.has_translation) prediction.now_from_before->translation.setZero();
  }
}

void CameraTimeline::remember(const Measurements& measured, std::span<const CameraReport> reports,
                              const RigCalibration& calibration, const Pose& world_from_body,
                              bool has_position) {
  for (std::size_t i = 0; i < cameras_.size(); ++i) {
    if (!reports[i].has_image) continue;
    // Store the pose with this frame's calibration update, or the next prediction would mistake the
    // update for motion.
    const Exposure& exposure = measured.exposures[i];
    const CameraCorrection& correction = calibration.corrections()[i];
    const double late_s =
        exposure.stamp.timeShift(correction) - exposure.stamp.timeShift(exposure.applied);
    cameras_[i] = {cameras_[i].clock, measured.time,
                   world_from_body * exposure.bodyFromCamera(correction) *
                       exposure.shutter.middleFromLater(late_s),
                   exposure.shutter, has_position};
  }
  time_ = measured.time;
}

}  // namespace boresight
