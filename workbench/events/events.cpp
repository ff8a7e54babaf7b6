#include "workbench/events/events.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "core/base/statistics.h"

namespace boresight {
namespace {

/// Events of one kind that are closer in time than this are merged.
constexpr double kSameEventS = 0.25;

/// A longer gap for fast rotation and IMU clipping, which recur with each swing of a manoeuvre.
constexpr double kSameSwingS = 1.0;
constexpr double kImuGapPeriods = 5.0;
/// At this rate an exposure of 5 ms streaks a usual camera's image over 7 px.
constexpr double kFastTurnRadS = 200.0 * kDegree;
constexpr double kVibrationMemoryS = 0.15;
constexpr double kStrongAccelVibration = 0.4 * kGravity;
constexpr double kStrongGyroVibration = 0.3;
/// Data sheets allow about half of this gain error, and lens errors can mimic the other half.
constexpr double kHarmlessGyroGain = 0.02;
/// The estimator starts by assuming some camera shake, which takes about this long to decay.
constexpr double kSettledShakeS = 2.0;
/// Two or three pixels of a usual camera.
constexpr double kLeastParallaxDeg = 0.3;
/// Motion counts as weak when the position's standard deviation exceeds both `kWeakSigmaM` and
/// `kWeakShare` of the furthest distance from the start.
constexpr double kWeakSigmaM = 0.3;
constexpr double kWeakShare = 0.15;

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
     "Range rejected as a spike"},
    {&FrameReport::barometer, EventKind::kNoBarometer, EventKind::kBarometerRejected,
     "No barometer readings on the IMU's clock: the height may drift",
     "Pressure rejected as far from the estimate"},
    {&FrameReport::heading, EventKind::kNoHeading, EventKind::kHeadingRejected,
     "No attitude from the autopilot on the IMU's clock: the heading may drift",
     "Heading rejected as far from the estimate"},
}};

}  // namespace

void EventLog::mark(const Event& event) {
  auto earlier = events_.rbegin();
  while (earlier != events_.rend() &&
         (earlier->kind != event.kind || earlier->camera != event.camera))
    ++earlier;
  const bool swings =
      event.kind == EventKind::kFastRotation || event.kind == EventKind::kImuSaturation;
  if (earlier != events_.rend() &&
      (event.start_s - earlier->end_s < (swings ? kSameSwingS : kSameEventS) ||
       earlier->end_s == last_frame_s_)) {
    earlier->end_s = event.end_s;
    if (event.message.empty() || event.size < earlier->size) return;
    earlier->message = event.message;
    earlier->size = event.size;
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
          "The barometer model is not used: the IMU's z is not vertical, and how it is mounted is "
          "not known"});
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

void EventLog::markIfLasting(bool holds, double least_s, Event event) {
  if (!holds) {
    held_since_s_.erase({event.kind, event.camera});
    return;
  }
  event.start_s =
      held_since_s_.try_emplace({event.kind, event.camera}, event.start_s).first->second;
  if (event.end_s - event.start_s >= least_s) mark(event);
}

void EventLog::addStatus(const FrameReport& report, double now_s) {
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
    note(EventKind::kCoasting, "Coasting: " + report.reason);
  }

  // A range finder gives the depths that parallax does not.
  const bool ranged =
      report.range.status == AidStatus::kUsed || report.range.status == AidStatus::kRejected;
  markIfLasting(
      report.status == Status::kTracking && report.parallax_deg < kLeastParallaxDeg && !ranged, 1.0,
      {EventKind::kLowParallax,
       {},
       now_s,
       now_s,
       "Too little parallax: the rig only turns or hovers, or the scene is far, so "
       "depths and scale are weak"});
}

void EventLog::addScale(const FrameReport& report, double now_s) {
  if (!report.state) {
    start_.reset();
    furthest_m_ = 0.0;
    return;
  }
  const Vector3d& position = report.state->world_from_body.translation;
  if (!start_) start_ = position;
  furthest_m_ = std::max(furthest_m_, (position - *start_).norm());
  if (!report.covariance) return;
  const double sigma_m = report.positionSigmaM();
  markIfLasting(
      report.status == Status::kTracking &&
          sigma_m > std::max(kWeakSigmaM, kWeakShare * furthest_m_),
      1.0,
      {EventKind::kWeakMotion,
       {},
       now_s,
       now_s,
       fmt::format("The scale is in doubt, as after too little acceleration: the position is known "
                   "only to {:.1f} m, within {:.1f} m of the start",
                   sigma_m, furthest_m_)});
}

void EventLog::addImu(const Playback& playback, const FrameReport& report, double now_s) {
  const auto note = [&](EventKind kind, const std::string& message) {
    mark({kind, {}, now_s, now_s, message});
  };
  const Stream* stream = playback.log().index().find(StreamKind::kImu);
  if (stream == nullptr) return;
  if (report.imu_gap_s * stream->rateHz() > kImuGapPeriods)
    mark({EventKind::kImuGap,
          {},
          now_s,
          now_s,
          fmt::format("No IMU sample for {:.0f} ms", 1e3 * report.imu_gap_s),
          report.imu_gap_s});

  const ImuStrain& imu = report.imu;
  if (imu.turn_rad_s > kFastTurnRadS) {
    note(EventKind::kFastRotation,
         fmt::format(
             "The rig turns faster than {:.0f} deg/s, which blurs images and shortens tracks",
             kFastTurnRadS / kDegree));
  }
  if (imu.gyro_clipped_at > 0.0) {
    note(EventKind::kImuSaturation,
         fmt::format("The gyroscope is clipped at {:.0f} deg/s", imu.gyro_clipped_at / kDegree));
  } else if (imu.accel_clipped_at > 0.0) {
    note(EventKind::kImuSaturation,
         fmt::format("The accelerometer is clipped at {:.1f} g", imu.accel_clipped_at / kGravity));
  }

  if (imu.gyro_spike_rad_s > 0.0 || imu.accel_spike_m_s2 > 0.0) {
    note(EventKind::kImuSpike,
         imu.accel_spike_m_s2 > 0.0
             ? fmt::format("One sample of the accelerometer leaps by {:.1f} g",
                           imu.accel_spike_m_s2 / kGravity)
             : fmt::format("One sample of the gyroscope leaps by {:.0f} deg/s",
                           imu.gyro_spike_rad_s / kDegree));
  }
  if (imu.gyro_frozen || imu.accel_frozen) {
    const char* one = imu.gyro_frozen ? "gyroscope" : "accelerometer";
    note(EventKind::kImuFrozen, fmt::format("The {} repeats one reading, or reads zero",
                                            imu.gyro_frozen && imu.accel_frozen ? "IMU" : one));
  }

  // A single shock must not ring on as vibration, so no frame counts for more than twice the limit.
  const double share = 1.0 - std::exp((last_frame_s_ - now_s) / kVibrationMemoryS);
  const auto follow = [share](double& level, double of_limit) {
    level = std::lerp(level, square(std::min(of_limit, 2.0)), share);
    return level > 1.0;
  };
  const bool gyro = follow(gyro_vibration_, imu.gyro_vibration_rad_s / kStrongGyroVibration);
  const bool accel = follow(accel_vibration_, imu.accel_vibration_m_s2 / kStrongAccelVibration);
  markIfLasting(gyro || accel, 0.5,
                {EventKind::kVibration,
                 {},
                 now_s,
                 now_s,
                 accel ? fmt::format("The accelerometer vibrates by more than {:.1f} g",
                                     kStrongAccelVibration / kGravity)
                       : fmt::format("The gyroscope vibrates by more than {:.0f} deg/s",
                                     kStrongGyroVibration / kDegree)});
}

void EventLog::addFoundErrors(const FrameReport& report, double now_s) {
  markIfLasting(report.gyro_gain_error.isBeyond(kHarmlessGyroGain), 1.0,
                {EventKind::kGyroScale,
                 {},
                 now_s,
                 now_s,
                 fmt::format("The gyroscope's scale or alignment is off by {:.1f}% of the rate",
                             100.0 * report.gyro_gain_error.value)});
  const bool mismatch = report.camera_shake_deg >= kMostShakeDeg;
  markIfLasting(
      mismatch, 1.0,
      {EventKind::kTurnMismatch,
       {},
       now_s,
       now_s,
       fmt::format("The cameras and the gyroscope disagree on the turn by up to {:.1f} degrees",
                   report.camera_shake_deg),
       report.camera_shake_deg});
  markIfLasting(report.camera_shake_deg > kSlightShakeDeg && !mismatch, kSettledShakeS,
                {EventKind::kCameraShake,
                 {},
                 now_s,
                 now_s,
                 fmt::format("The cameras shake against the IMU by up to {:.2f} degrees",
                             report.camera_shake_deg),
                 report.camera_shake_deg});
}

void EventLog::addLoop(const Playback& playback, const Loop& loop) {
  const double now_s = playback.seconds(loop.now.stamp);
  const std::vector<Camera>& cameras = playback.rig().cameras;
  mark({loop.relocalised ? EventKind::kRelocalised : EventKind::kLoop,
        {},
        now_s,
        now_s,
        fmt::format("{}: {} sees what {} saw at {:.1f} s; {} matches correct the path by {:.3f} m",
                    loop.relocalised ? "Relocalised" : "Loop closed", cameras[loop.now.camera].name,
                    cameras[loop.then.camera].name, playback.seconds(loop.then.stamp),
                    loop.matches.size(), loop.correction_m)});
}

void EventLog::add(const Playback& playback, const FrameReport& report) {
  const double now_s = playback.seconds(report.stamp);
  addStatus(report, now_s);
  addScale(report, now_s);
  addAids(report, now_s);
  addFlatField(report.flat_field, now_s);
  addCameras(playback, report, now_s);
  addImu(playback, report, now_s);
  addFoundErrors(report, now_s);
  last_frame_s_ = now_s;
}

void EventLog::continueWith(std::span<const Event> earlier) {
  std::ranges::copy_if(earlier, std::back_inserter(events_),
                       [&](const Event& event) { return event.start_s > last_frame_s_; });
}

}  // namespace boresight
