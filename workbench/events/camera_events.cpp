#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "estimator/conditioning/thermal_feed.h"
#include "estimator/frontend/image_quality.h"
#include "workbench/events/events.h"
#include "workbench/events/fixed_tracks.h"

namespace boresight {
namespace {

constexpr std::size_t kLowTextureTracks = 10;
/// A camera that has lost its features for another reason takes a few images to find new ones.
constexpr double kLongestRefillS = 0.2;
constexpr double kLongestImageGapS = 0.6;
/// An interval of this many periods means a dropped frame. It is under two because stamps jitter,
/// and above what a slow camera's wait for the next frame can add.
constexpr double kDropPeriods = 1.7;
constexpr std::uint32_t kFewestOffered = 10;
constexpr double kLeastMatchedShare = 0.1;
constexpr double kLongestUnmatchedS = 0.5;

constexpr double kShortestFixedS = 1.0;
/// The share of features rejected per second. A healthy flight rejects up to half.
constexpr double kMostRejectedShare = 0.8;
/// A camera that has only a few features may lose them all to one occluding edge.
constexpr std::size_t kFewestJudgedTracks = 20;
/// While a value settles, it may overshoot for a moment.
constexpr double kShortestMovedS = 0.5;
/// Good calibrations leave a radial error of up to this share of the image's half diagonal.
constexpr double kHarmlessRadialShare = 0.01;

/// "has turned by 2.0 degrees"
std::string describeChange(CameraValue value, const Camera& camera, const RefinedCamera& refined) {
  const double change = changeOf(value, camera, refined);
  switch (value) {
    case CameraValue::kTimeOffset:
      return fmt::format("has a time offset of {:.1f} ms, not {:.1f}", 1e3 * refined.time_offset_s,
                         1e3 * toSeconds(camera.time_offset));
    case CameraValue::kReadout:
      return fmt::format("has a readout time of {:.1f} ms, not {:.1f}", 1e3 * refined.readout_s,
                         1e3 * camera.readout_s);
    case CameraValue::kRotation:
      return fmt::format("has turned by {:.1f} degrees", change / kDegree);
    case CameraValue::kPosition:
      return fmt::format("has shifted by {:.0f} mm", 1e3 * change);
    case CameraValue::kFocalLength:
      return fmt::format("has a focal length of {:.1f} px, not {:.1f}", refined.focal_px.x(),
                         refined.focal_px.x() - change);
    case CameraValue::kPrincipalPoint:
      break;
  }
  return fmt::format("has its principal point {:.1f} px from the rig's", change);
}

}  // namespace

void EventLog::addCalibration(const Camera& camera, const CameraReport& report, double now_s) {
  if (!report.refined) return;
  const RefinedCamera& refined = *report.refined;
  std::string message;
  for (const CameraValue value : kCameraValues) {
    if (refined.moved[value])
      message +=
          (message.empty() ? camera.name + " " : "; it ") + describeChange(value, camera, refined);
  }
  markIfLasting(!message.empty(), kShortestMovedS,
                {EventKind::kCalibrationMoved, camera.name, now_s, now_s, message});
  const double radial_px = report.radial_error_px.value;
  const double corner_px = 0.5 * std::hypot(camera.width, camera.height);
  markIfLasting(report.radial_error_px.isBeyond(kHarmlessRadialShare * corner_px), kShortestMovedS,
                {EventKind::kLensMisfit, camera.name, now_s, now_s,
                 fmt::format("The corners of {} lie {:.1f} px further {} than its lens model says",
                             camera.name, std::abs(radial_px), radial_px > 0.0 ? "out" : "in")});
}

void EventLog::addOutliers(const std::string& name, const CameraReport& report,
                           CameraTiming& timing, double now_s) {
  const auto rejected = std::ranges::count(report.tracks, TrackFate::kOutlier, &TrackReport::fate);
  const std::size_t count = std::max(report.aliveCount() + rejected, kFewestJudgedTracks);
  timing.rejected_share = std::exp(-timing.last_pause_s) * timing.rejected_share +
                          static_cast<double>(rejected) / static_cast<double>(count);
  if (timing.rejected_share < kMostRejectedShare) return;
  const double per_second = timing.rejected_share * static_cast<double>(count);
  mark({EventKind::kOutliers, name, now_s, now_s,
        fmt::format("{} loses up to {:.0f} features a second for contradicting the motion", name,
                    per_second),
        per_second});
}

void EventLog::addFixedFeatures(const std::string& name, const CameraReport& report, double now_s) {
  const auto count = std::ranges::count(report.tracks, TrackHold::kFixed, &TrackReport::hold);
  markIfLasting(
      count >= kFewestFixed, kShortestFixedS,
      {EventKind::kFixedFeatures, name, now_s, now_s,
       fmt::format("Up to {} features of {} stay on their pixels while it turns, and are left out",
                   count, name),
       static_cast<double>(count)});
}

void EventLog::addCameras(const Playback& playback, const FrameReport& report, double now_s) {
  for (std::size_t i = 0; i < report.cameras.size(); ++i) {
    if (i == timings_.size()) {
      timings_.push_back(
          {toSeconds(playback.stream(i).usualPeriod()), now_s, toSeconds(kLongestCorrection)});
    }
    const Camera& camera = playback.rig().cameras[i];
    addTiming(camera, report.cameras[i], timings_[i], now_s);
    addCalibration(camera, report.cameras[i], now_s);
    if (!report.cameras[i].has_image) continue;
    addPicture(camera, report.cameras[i], now_s);
    addFixedFeatures(camera.name, report.cameras[i], now_s);
    addOutliers(camera.name, report.cameras[i], timings_[i], now_s);
  }
}

void EventLog::addTiming(const Camera& camera, const CameraReport& report, CameraTiming& timing,
                         double now_s) {
  const std::string& name = camera.name;
  const bool thermal = camera.modality == Modality::kThermal;
  const double since_s = timing.last_image_s;
  const double pause_s = now_s - since_s;
  if (pause_s > std::max(kLongestImageGapS, kDropPeriods * timing.period_s)) {
    mark({EventKind::kNoImages, name, since_s, now_s, name + " sends no images"});
  } else if ((report.has_image || report.frozen) && pause_s > kDropPeriods * timing.period_s &&
             !(thermal &&
               isFlatFieldPause(fromSeconds(pause_s), fromSeconds(timing.last_pause_s)))) {
    mark({EventKind::kDroppedFrames, name, since_s, now_s,
          fmt::format("Images of {} are missing: {:.0f} ms between two, where {:.0f} is usual",
                      name, 1e3 * pause_s, 1e3 * timing.period_s),
          pause_s});
  }
  if (!report.has_image && !report.frozen) return;

  if (thermal && isFlatFieldPause(fromSeconds(pause_s), fromSeconds(timing.last_pause_s))) {
    mark({EventKind::kNoImages, name, since_s, now_s,
          name + " sends no images, as in a flat-field correction"});
  }
  timing = {timing.period_s, now_s, pause_s, timing.rejected_share};
  if (report.frozen) {
    mark({EventKind::kFrozen, name, now_s, now_s,
          name + (thermal ? " is frozen, as in a flat-field correction; its images are passed over"
                          : " repeats one image, which is passed over")});
  }
}

// Where one fault causes another, as blur causes a lack of features, only the cause is reported.
void EventLog::addPicture(const Camera& camera, const CameraReport& report, double now_s) {
  const std::string& name = camera.name;
  const auto note = [&](EventKind kind, const std::string& what) {
    mark({kind, name, now_s, now_s, name + what});
  };
  const ImageFault fault = findImageFault(report.quality);
  if (fault == ImageFault::kDark)
    note(EventKind::kBadExposure, " is too dark: nearly all of its image is black");
  if (fault == ImageFault::kBright)
    note(EventKind::kBadExposure, " is too bright: most of its image is white");
  if (fault == ImageFault::kBlurred)
    note(EventKind::kBlur, " is blurred, by motion or by its focus");
  const bool well_taken = fault == ImageFault::kNone;
  const bool usable = well_taken && report.aliveCount() >= kLowTextureTracks;
  markIfLasting(
      well_taken && !usable, kLongestRefillS,
      {EventKind::kLowTexture, name, now_s, now_s,
       name +
           (camera.masks.empty()
                ? " sees hardly any features: the scene is blank"
                : " sees hardly any features: its masks cover too much, or the scene is blank")});
  // If the parent offered no features in this frame, nothing new is known about the matching.
  if (usable && report.offered == 0) return;
  markIfLasting(usable && report.offered >= kFewestOffered &&
                    report.shared < kLeastMatchedShare * report.offered,
                kLongestUnmatchedS,
                {EventKind::kCrossMatch, name, now_s, now_s,
                 name + " finds hardly any of the features that its parent has in their overlap"});
}

}  // namespace boresight
