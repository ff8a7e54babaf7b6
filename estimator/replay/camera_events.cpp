#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "estimator/conditioning/thermal_feed.h"
#include "estimator/replay/events.h"

namespace boresight {
namespace {

constexpr std::size_t kLowTextureTracks = 10;
/// A camera that has lost its features for another reason takes a few images to find new ones.
constexpr double kLongestRefillS = 0.2;
constexpr double kLongestImageGapS = 0.6;
/// Less than two, since stamps jitter; more than a slow camera's wait for a frame can add.
constexpr double kDropPeriods = 1.7;
constexpr float kDarkestShare = 0.95F;
constexpr float kBrightestShare = 0.6F;
/// A blur of about 2.3 px deviation, or a streak of 8 px.
constexpr float kLeastDetail = 0.02F;
constexpr std::uint32_t kFewestOffered = 10;
constexpr double kLeastMatchedShare = 0.1;
constexpr double kLongestUnmatchedS = 0.5;

}  // namespace

void EventLog::addCameras(const Playback& playback, const FrameReport& report, double now_s) {
  for (std::size_t i = 0; i < report.cameras.size(); ++i) {
    if (i == timings_.size()) {
      const auto stream = std::ranges::find(playback.log().index().cameras, playback.streamName(i),
                                            &CameraStream::name);
      timings_.push_back({toSeconds(stream->usualPeriod()), now_s, toSeconds(kLongestCorrection)});
    }
    const Camera& camera = playback.rig().cameras[i];
    addTiming(camera, report.cameras[i], timings_[i], now_s);
    if (report.cameras[i].has_image) addPicture(camera.name, report.cameras[i], now_s);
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
             !(thermal && isCorrection(fromSeconds(pause_s), fromSeconds(timing.last_pause_s)))) {
    mark({EventKind::kDroppedFrames, name, since_s, now_s,
          fmt::format("Images of {} are missing: {:.0f} ms between two, where {:.0f} is usual",
                      name, 1e3 * pause_s, 1e3 * timing.period_s),
          pause_s});
  }
  if (!report.has_image && !report.frozen) return;

  if (thermal && isCorrection(fromSeconds(pause_s), fromSeconds(timing.last_pause_s))) {
    mark({EventKind::kNoImages, name, since_s, now_s,
          name + " sends no images, as in a flat-field correction"});
  }
  timing = {timing.period_s, now_s, pause_s};
  if (report.frozen) {
    mark({EventKind::kFrozen, name, now_s, now_s,
          name + (thermal ? " is frozen, as in a flat-field correction; its images are passed over"
                          : " repeats one image, which is passed over")});
  }
}

// Of causes that bring each other along, only the first is named.
void EventLog::addPicture(const std::string& name, const CameraReport& report, double now_s) {
  const auto note = [&](EventKind kind, const std::string& what) {
    mark({kind, name, now_s, now_s, name + what});
  };
  const ImageQuality& quality = report.quality;
  bool well_taken = false;
  if (quality.dark_share > kDarkestShare) {
    note(EventKind::kBadExposure, " is too dark: nearly all of its image is black");
  } else if (quality.bright_share > kBrightestShare) {
    note(EventKind::kBadExposure, " is too bright: most of its image is white");
  } else if (quality.detail < kLeastDetail) {
    note(EventKind::kBlur, " is blurred, by motion or by its focus");
  } else {
    well_taken = true;
  }
  const bool usable = well_taken && report.aliveCount() >= kLowTextureTracks;
  markIfLasting(well_taken && !usable, kLongestRefillS,
                {EventKind::kLowTexture, name, now_s, now_s,
                 name + " sees hardly any features: the scene is blank"});
  // Unless the child is matched in this frame, or its parent is blind, nothing new is known.
  if (usable && report.offered == 0) return;
  markIfLasting(usable && report.offered >= kFewestOffered &&
                    report.shared < kLeastMatchedShare * report.offered,
                kLongestUnmatchedS,
                {EventKind::kCrossMatch, name, now_s, now_s,
                 name + " finds hardly any of the features that its parent has in their overlap"});
}

}  // namespace boresight
