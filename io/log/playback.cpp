#include "io/log/playback.h"

#include <algorithm>

#include <fmt/core.h>

#include "core/base/statistics.h"
#include "core/rig/camera_modes.h"
#include "core/rig/frame_assembler.h"
#include "core/rig/overlaps.h"
#include "core/rig/overlay.h"
#include "core/rig/rig_fields.h"
#include "core/text/strings.h"
#include "io/log/stream_choice.h"

namespace boresight {
namespace {

constexpr Nanoseconds kNotableSkew = kMillisecond / 2;

/// Where the log has a calibration too, a camera bound to the wrong stream shows in its direction.
void compareAxes(const Camera& camera, const Camera& logged, const LogIndex& index,
                 Findings& notices) {
  const double degrees =
      camera.body_from_camera.rotation.angularDistance(logged.body_from_camera.rotation) / kDegree;
  if (!logged.lens || degrees < 10.0) return;
  addOrCount(
      notices,
      inputWarning("other_direction", {index.name},
                   fmt::format("the rig's {} is turned by {:.0f} degrees against the log's own "
                               "calibration of {}, which it reads; check that it is that camera",
                               camera.name, degrees, logged.name)));
}

/// `given` is the camera as the rig states it, and `bound` as it reads that stream.
void noteLensChoice(const Camera& given, const Camera& bound, const LogIndex& index,
                    const std::string& stream, Findings& notices) {
  if (!given.lens) return;
  const CameraMode* mode = presentMode(bound);
  if (mode != nullptr && given.lens->parameters() != mode->lens.parameters()) {
    notices.push_back(inputNote(
        "lens_choice", {index.name},
        fmt::format("{} reads {}, and so has its file's lens for {} images of {} x {}", bound.name,
                    stream, mode->rectified ? "rectified" : "raw", bound.width, bound.height)));
  } else if (hasRawLensFor(bound, stream)) {
    notices.push_back(inputWarning(
        "raw_lens", {index.name},
        fmt::format(
            "{} is rectified by its name, but the lens of {} distorts, as a raw camera's does. "
            "Use the raw images, or a calibration of the rectified ones",
            stream, bound.name)));
  }
}

/// `laid` is the given rig over the log's, and `matches` are the streams that its cameras read.
void compareWithLog(const Rig& given, const Rig& laid,
                    std::span<const std::optional<std::size_t>> matches, const LogIndex& index,
                    Findings& notices) {
  for (std::size_t i = 0; i < given.cameras.size(); ++i) {
    const std::optional<std::size_t>& match = matches[i];
    if (!match) continue;
    noteLensChoice(given.cameras[i], laid.cameras[i], index, index.cameras[*match].name, notices);
    if (laid.body == BodyFrame::kImu && index.rig.body == BodyFrame::kImu)
      compareAxes(laid.cameras[i], index.rig.cameras[*match], index, notices);
  }
}

void takeImuRate(const Log& log, Rig& rig) {
  if (rig.imu && !rig.states_imu_rate && log.imuTiming().rate_hz > 0.0)
    rig.imu->rate_hz =
        std::clamp(roundedTo(1, log.imuTiming().rate_hz), kSlowestRateHz, kFastestRateHz);
}

/// Fixes the range finder's pose when the camera that gives its default pose is left out.
void keepRangeFinder(const Camera& first, const LogIndex& index, Rig& rig) {
  if (index.find(StreamKind::kRange) != nullptr && !rig.findCamera(first.name))
    rig.body_from_range_finder = rig.body_from_range_finder.value_or(first.body_from_camera);
}

}  // namespace

Playback::Playback(std::shared_ptr<const Log> log, const std::optional<Rig>& rig,
                   const Selection& selection)
    : log_(bindStreams(std::move(log), rig)), notices_(log_->index().notices) {
  if (!log_->index().cameras.empty() && !log_->index().hasImages()) {
    throw Error({log_->index().name}, "the log has a target's corners but no images",
                "Calibrate with it, or open a log with images");
  }
  log_->index().requireCameras("Open a log with images; a second log can add its other sensors");
  bindCameras(rig, selection);
  groupFrames(selection);
  checkOverlaps();
}

void Playback::checkOverlaps() {
  for (const Overlap& link : effectiveOverlaps(rig_)) {
    const std::size_t parent = rig_.cameraNumber(link.parent);
    const std::size_t child = rig_.cameraNumber(link.child);
    bool together = false;
    for (std::size_t first = 0; first < images_.size(); first += streams_.size())
      together = together || (images_[first + parent] >= 0 && images_[first + child] >= 0);
    if (!together) {
      notices_.push_back(
          inputWarning("idle_overlap", {link.parent + " to " + link.child},
                       "the two never take an image at the same time, so nothing is matched "
                       "between them. Trigger them together, or check their time offsets"));
    }
    // Check every depth that the tracker might search, not only the usual ones.
    if (const std::optional<RigFault> doubt = findDoubt(rig_, link, {0.1, 1000.0})) {
      notices_.push_back(inputWarning("idle_overlap", {link.parent + " to " + link.child},
                                      doubt->cause + ". " + doubt->remedy));
    }
  }
}

void Playback::bindCameras(const std::optional<Rig>& rig, const Selection& selection) {
  const LogIndex& index = log_->index();
  rig_ = rig ? layOver(index.rig, *rig) : index.rig;
  takeImuRate(*log_, rig_);
  const std::vector<Camera> all = rig_.cameras;
  const std::vector<std::optional<std::size_t>> matches = matchCameras(all, index.rig.cameras);
  const std::vector<std::optional<std::size_t>> sure =
      matchCameras(rig && !rig->cameras.empty() ? rig->cameras : all, index.rig.cameras, false);
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (!matches[i] || sure[i] == matches[i]) continue;
    const std::string& name = index.cameras[*matches[i]].name;
    // Record the binding, since binding by order would fail once some cameras are left out.
    if (!selection.cameras.empty()) rig_.cameras[i].topic = name;
    notices_.push_back(
        inputWarning("bound_in_order", {index.name},
                     fmt::format("nothing says which stream is {}, so it reads {}; if that is "
                                 "wrong, bind it to another",
                                 all[i].name, name)));
  }
  if (rig) compareWithLog(*rig, rig_, matches, index, notices_);
  std::vector<std::string> bound;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (matches[i]) bound.push_back(all[i].name);
  }
  for (const std::string& name : selection.cameras) {
    if (std::ranges::count(bound, name) == 0) {
      throw Error({"--cameras"}, "no camera with images is named " + excerpt(name),
                  "Choose from " + joinNames(bound));
    }
  }
  rig_.keepCameras(selection.cameras.empty() ? bound : selection.cameras);
  keepRangeFinder(all.front(), index, rig_);
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (rig_.findCamera(all[i].name)) streams_.push_back(*matches[i]);
    if (!matches[i])
      addOrCount(notices_,
                 inputWarning(
                     "unbound_camera", {index.name},
                     fmt::format("the rig's {} has no images here and is left out", all[i].name)));
  }
  for (std::size_t i = 0; i < index.cameras.size(); ++i) {
    if (std::ranges::count(matches, std::optional(i)) == 0) {
      addOrCount(notices_, inputWarning("unused_stream", {index.name},
                                        fmt::format("{} is not in the rig and is left out",
                                                    index.cameras[i].name)));
    }
  }
  for (std::size_t i = 0; i < rig_.cameras.size(); ++i) {
    const Camera& camera = rig_.cameras[i];
    if (camera.width != stream(i).width || camera.height != stream(i).height) {
      throw Error({index.name},
                  fmt::format("the images of {} are {} x {}, but {} is calibrated for {} x {}",
                              stream(i).name, stream(i).width, stream(i).height, camera.name,
                              camera.width, camera.height),
                  "Use the calibration made at this resolution");
    }
  }
}

void Playback::groupFrames(const Selection& selection) {
  const std::size_t count = rig_.cameras.size();
  FrameAssembler assembler(rig_.cameras);
  for (std::size_t camera = 0; camera < count; ++camera) {
    for (const Nanoseconds time : stream(camera).times) assembler.add(camera, {time, nullptr});
  }
  if (const auto span = assembler.next()) origin_ = span->first;
  double length_s = 0.0;
  std::vector<std::int32_t> next(count, 0);
  std::vector<Nanoseconds> skew(count, 0);
  while (const auto span = assembler.next()) {
    const Nanoseconds time = span->first;
    const Frame frame = assembler.take();
    // Stamps are often rounded; a bound that was meant to hit a frame should not just miss it.
    constexpr double kSlackS = 1e-4;
    length_s = seconds(time);
    const bool selected = length_s >= selection.from_s.value_or(0.0) - kSlackS &&
                          length_s <= selection.to_s.value_or(length_s) + kSlackS;
    if (selected) times_.push_back(time);
    for (std::size_t camera = 0; camera < count; ++camera) {
      const std::optional<Nanoseconds>& stamp = frame[camera].time;
      if (selected) images_.push_back(stamp ? next[camera] : -1);
      if (!stamp) continue;
      skew[camera] = std::max(skew[camera], *stamp + rig_.cameras[camera].time_offset - time);
      ++next[camera];
    }
  }
  if (times_.empty()) {
    throw Error({log_->index().name}, "no image lies between --from and --to",
                fmt::format("Choose times from 0 to {:.2f} s", length_s));
  }
  for (std::size_t camera = 0; camera < count; ++camera) {
    if (skew[camera] < kNotableSkew) continue;
    notices_.push_back(
        inputWarning("camera_skew", {log_->index().name},
                     fmt::format("{} is stamped up to {:.1f} ms after the other cameras; its "
                                 "images join their frames, each at its own time",
                                 rig_.cameras[camera].name, 1e3 * toSeconds(skew[camera]))));
  }
}

std::size_t Playback::frameAt(double seconds) const {
  const auto after = std::ranges::upper_bound(
      times_, origin_ + fromSeconds(std::clamp(seconds, -1.0, 1e9)) + 1000);
  return after == times_.begin() ? 0 : static_cast<std::size_t>(after - times_.begin()) - 1;
}

StampedImage Playback::readImage(std::size_t frame, std::size_t camera, Findings& notices) const {
  const std::int32_t number = images_.at(frame * streams_.size() + camera);
  if (number < 0) return {};
  StampedImage result{stream(camera).times[number], nullptr};
  try {
    result.image = std::make_shared<const Image>(log_->readImage(streams_[camera], number));
  } catch (const Error& error) {
    addOrCount(notices, inputWarning("bad_image", {stream(camera).name},
                                     fmt::format("{} Image skipped", error.what())));
  }
  return result;
}

std::optional<std::size_t> Playback::lastFrameWith(std::size_t camera, std::size_t frame) const {
  for (std::size_t i = frame + 1; i-- > 0;) {
    if (images_.at(i * streams_.size() + camera) >= 0) return i;
  }
  return std::nullopt;
}

Trajectory Playback::readGroundTruth() const {
  constexpr Nanoseconds kPiece = 10 * kSecond;
  // Poses this close are interpolated to a tenth of a millimetre at 1 g.
  constexpr Nanoseconds kClosest = 9 * kMillisecond;
  Trajectory result;
  Nanoseconds covered = -kMaxTime;
  for (const Nanoseconds time : times_) {
    if (time + kLongestPoseGap <= covered) continue;
    const Nanoseconds from = std::max(covered, time - kLongestPoseGap);
    covered = std::min(time + kPiece, times_.back()) + kLongestPoseGap;
    for (const StampedPose& pose : log_->readGroundTruth(from, covered)) {
      if (result.empty() || pose.time - result.back().time >= kClosest) result.push_back(pose);
    }
  }
  const auto has_truth = [&](Nanoseconds time) { return poseAt(result, time).has_value(); };
  return std::ranges::any_of(times_, has_truth) ? result : Trajectory{};
}

}  // namespace boresight
