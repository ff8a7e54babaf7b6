#include "estimator/replay/events.h"

#include <algorithm>

#include <fmt/core.h>

namespace boresight {
namespace {

/// Events of a kind that are closer than this are one.
constexpr double kSameEventS = 0.25;
constexpr std::size_t kLowTextureTracks = 10;
constexpr double kImuGapPeriods = 5.0;
constexpr double kLongestImageGapS = 0.6;

}  // namespace

void EventLog::mark(const Event& event) {
  auto earlier = events_.rbegin();
  while (earlier != events_.rend() &&
         (earlier->kind != event.kind || earlier->camera != event.camera))
    ++earlier;
  if (earlier != events_.rend() &&
      (event.start_s - earlier->end_s < kSameEventS || earlier->end_s == last_frame_s_)) {
    earlier->end_s = event.end_s;
    if (!event.message.empty()) earlier->message = event.message;
  } else {
    events_.insert(std::ranges::upper_bound(events_, event.start_s, {}, &Event::start_s), event);
  }
}

void EventLog::add(const Playback& playback, const FrameReport& report) {
  const double now_s = playback.seconds(report.time);
  const auto note = [&](EventKind kind, const std::string& message,
                        const std::string& camera = {}) {
    mark({kind, camera, now_s, now_s, message});
  };
  restarting_ =
      report.status == Status::kDiverged || (restarting_ && report.status == Status::kStarting);
  if (report.status == Status::kDiverged) {
    events_.push_back(
        {EventKind::kRestart, {}, now_s, now_s, "Diverged and restarted: " + report.reason});
  } else if (restarting_) {
    note(EventKind::kRestart, {});
  } else if (report.status == Status::kStarting) {
    note(EventKind::kStarting, "Starting: " + report.reason);
  } else if (report.status == Status::kAtRest) {
    note(EventKind::kAtRest, "At rest: velocity and position are held");
  } else if (report.status == Status::kCoasting) {
    note(EventKind::kCoasting, "Coasting on the IMU alone: no features to go by");
  }

  last_images_s_.resize(report.cameras.size(), now_s);
  for (std::size_t i = 0; i < report.cameras.size(); ++i) {
    const std::string& name = playback.rig().cameras[i].name;
    const CameraReport& camera = report.cameras[i];
    if (camera.has_image || camera.frozen) last_images_s_[i] = now_s;
    if (camera.frozen)
      note(EventKind::kFrozen, name + " repeats one image, which is passed over", name);
    if (now_s - last_images_s_[i] > kLongestImageGapS)
      mark({EventKind::kNoImages, name, last_images_s_[i], now_s, name + " sends no images"});
    if (camera.has_image && camera.aliveCount() < kLowTextureTracks)
      note(EventKind::kLowTexture, name + " sees hardly any features: dark, blurred or blank",
           name);
  }
  if (const Stream* imu = playback.log().index().find(StreamKind::kImu);
      imu != nullptr && report.imu_gap_s * imu->rateHz() > kImuGapPeriods) {
    note(EventKind::kImuGap, fmt::format("No IMU sample for {:.0f} ms", 1e3 * report.imu_gap_s));
  }
  last_frame_s_ = now_s;
}

}  // namespace boresight
