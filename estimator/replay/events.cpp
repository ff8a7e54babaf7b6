#include "estimator/replay/events.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "estimator/conditioning/thermal_feed.h"

namespace boresight {
namespace {

/// Events of a kind that are closer than this are one.
constexpr double kSameEventS = 0.25;
constexpr std::size_t kLowTextureTracks = 10;
constexpr double kImuGapPeriods = 5.0;
constexpr double kLongestImageGapS = 0.6;

struct AidEvents {
  AidReport FrameReport::* aid;
  EventKind silent;
  EventKind rejected;
  const char* when_silent;
  const char* when_rejected;
};

constexpr std::array<AidEvents, 3> kAidEvents{{
    {&FrameReport::range, EventKind::kNoRange, EventKind::kRangeRejected,
     "No usable range readings on the IMU's clock: the scale rests on the IMU",
     "Range rejected as a spike; if that lasts, check that it is in metres, or raise range.gate"},
    {&FrameReport::barometer, EventKind::kNoBarometer, EventKind::kBarometerRejected,
     "No barometer readings on the IMU's clock: the height may drift",
     "Pressure rejected as far from the estimate; if that lasts, check that it is in pascals, or "
     "raise baro.noise_m"},
    {&FrameReport::heading, EventKind::kNoHeading, EventKind::kHeadingRejected,
     "No attitude from the autopilot on the IMU's clock: the heading may drift",
     "Heading rejected as far from the estimate; if that lasts, check the compass and the "
     "quaternions, or raise heading.noise_deg"},
}};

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

void EventLog::addAids(const FrameReport& report, double now_s) {
  for (const AidEvents& events : kAidEvents) {
    const AidStatus status = (report.*events.aid).status;
    if (status == AidStatus::kRejected)
      mark({events.rejected, {}, now_s, now_s, events.when_rejected});
    if (status == AidStatus::kSilent)
      mark({events.silent,
            {},
            std::max(0.0, now_s - toSeconds(kAidSilence)),
            now_s,
            events.when_silent});
  }
  if (report.barometer.model_unused) {
    mark({EventKind::kBaroModelUnused,
          {},
          now_s,
          now_s,
          "The barometer model is not used: the IMU's z is not vertical, so the rig must give "
          "airframe_from_imu_wxyz"});
  }
}

void EventLog::addFlatField(FlatFieldDecision decision, double now_s) {
  constexpr std::array kMessages{
      "", "A flat-field correction is due, but deferred in this motion",
      "Flat-field correction scheduled: once before take-off",
      "Flat-field correction scheduled: the flight is slow enough",
      "Flat-field correction scheduled: it cannot be deferred any longer"};
  if (decision == FlatFieldDecision::kNone) return;
  mark({decision == FlatFieldDecision::kDeferred ? EventKind::kFlatFieldDeferred
                                                 : EventKind::kFlatField,
        {},
        now_s,
        now_s,
        kMessages.at(static_cast<std::size_t>(decision))});
}

void EventLog::add(const Playback& playback, const FrameReport& report) {
  const double now_s = playback.seconds(report.time);
  const auto note = [&](EventKind kind, const std::string& message) {
    mark({kind, {}, now_s, now_s, message});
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

  addAids(report, now_s);
  addFlatField(report.flat_field, now_s);
  addCameras(playback.rig(), report, now_s);
  if (const Stream* imu = playback.log().index().find(StreamKind::kImu);
      imu != nullptr && report.imu_gap_s * imu->rateHz() > kImuGapPeriods) {
    note(EventKind::kImuGap, fmt::format("No IMU sample for {:.0f} ms", 1e3 * report.imu_gap_s));
  }
  last_frame_s_ = now_s;
}

void EventLog::addCameras(const Rig& rig, const FrameReport& report, double now_s) {
  const auto note = [&](EventKind kind, const std::string& message, const std::string& camera) {
    mark({kind, camera, now_s, now_s, message});
  };
  last_images_s_.resize(report.cameras.size(), now_s);
  last_pauses_s_.resize(report.cameras.size(), toSeconds(kLongestCorrection));
  for (std::size_t i = 0; i < report.cameras.size(); ++i) {
    const std::string& name = rig.cameras[i].name;
    const CameraReport& camera = report.cameras[i];
    const bool thermal = rig.cameras[i].modality == Modality::kThermal;
    if (camera.has_image || camera.frozen) {
      const double pause_s = now_s - std::exchange(last_images_s_[i], now_s);
      if (thermal && isCorrection(fromSeconds(pause_s), fromSeconds(last_pauses_s_[i]))) {
        mark({EventKind::kNoImages, name, now_s - pause_s, now_s,
              name + " sends no images, as in a flat-field correction"});
      }
      last_pauses_s_[i] = pause_s;
    }
    if (camera.frozen) {
      note(EventKind::kFrozen,
           name + (thermal ? " is frozen, as in a flat-field correction; its images are passed over"
                           : " repeats one image, which is passed over"),
           name);
    }
    if (now_s - last_images_s_[i] > kLongestImageGapS)
      mark({EventKind::kNoImages, name, last_images_s_[i], now_s, name + " sends no images"});
    if (camera.has_image && camera.aliveCount() < kLowTextureTracks)
      note(EventKind::kLowTexture, name + " sees hardly any features: dark, blurred or blank",
           name);
  }
}

}  // namespace boresight
