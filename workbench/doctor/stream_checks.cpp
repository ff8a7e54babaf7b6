#include <fmt/format.h>

#include "core/base/statistics.h"
#include "core/rig/camera_masks.h"
#include "core/rig/overlay.h"
#include "core/rig/sources.h"
#include "io/log/stamp_checks.h"
#include "workbench/doctor/checks.h"

namespace boresight {
namespace {

constexpr double kLongestImagePeriods = 2.5;

/// Rescales the calibration for images that are scaled but not cropped. The outer corner of the
/// first pixel stays fixed: c' = factor * (c + 0.5) - 0.5.
void resizeCamera(Camera& camera, int width, int height) {
  const double factor = 1.0 * width / camera.width;
  if (camera.lens) {
    std::vector<double> values = camera.lens->parameters();
    for (std::size_t axis = 0; axis < 2; ++axis) {
      values[axis] *= factor;
      values[2 + axis] = factor * (values[2 + axis] + 0.5) - 0.5;
    }
    camera.lens = Lens(camera.lens->model(), values);
  }
  camera.masks = scaledMasks(camera.masks, factor);
  for (const CameraValue value : kLensValues) {
    if (const std::optional<double> deviation = camera.provenance[value].deviation)
      setDeviation(camera, value, factor * *deviation);
  }
  camera.width = width;
  camera.height = height;
}

}  // namespace

Finding fromNotice(const Finding& notice) {
  const bool order = notice.kind == "backward_time" || notice.kind == "duplicate_time" ||
                     notice.kind == "forward_time";
  const bool slight = notice.severity == Severity::kNote || notice.kind == "camera_skew" ||
                      notice.kind == "unused_stream";
  return {slight ? Severity::kNote : Severity::kWarning, order ? "time_order" : notice.kind,
          notice.text() + '.'};
}

void judgeSteps(const Stream& stream, const StampSteps& steps, Examination& found) {
  const double worst_ms = 1e3 * steps.worst_periods / steps.rate_hz;
  const bool imu = stream.kind == StreamKind::kImu;
  const std::optional<Finding> bursts = steps.bursts(stream);
  if (bursts) found.add(fromNotice(*bursts));
  if (steps.gaps == 0 || (bursts && worst_ms < 50.0)) return;
  found.add({worst_ms > (imu ? 50.0 : 1500.0) ? Severity::kWarning : Severity::kNote, "gaps",
             fmt::format("{} has {} gap{}; the longest lasts {:.0f} ms, from {:.2f} s after its "
                         "start. Check the link, and the "
                         "recorder's load and buffers.",
                         stream.name, steps.gaps, steps.gaps == 1 ? "" : "s", worst_ms,
                         toSeconds(steps.worst_at - stream.first))});
}

bool checkStreams(const Log& log, Examination& found) {
  const LogIndex& index = log.index();
  for (const Finding& notice : index.notices) {
    if (notice.kind != "gap") found.add(fromNotice(notice));
  }
  for (const CameraStream& camera : index.cameras) {
    StampSteps steps{1.0 / toSeconds(camera.usualPeriod()), kLongestImagePeriods};
    for (const Nanoseconds time : camera.times) steps.add(time);
    if (index.stamped) judgeSteps(camera.summary(), steps, found);
  }
  if (index.find(StreamKind::kImu) == nullptr) {
    found.add(
        {Severity::kError, "no_imu", "The log has no IMU. Record it, or add the autopilot's log."});
    return false;
  }
  if (index.cameras.empty()) {
    found.add({Severity::kNote, "no_images", "The log has no images, so only its IMU is checked."});
    return false;
  }

  const std::optional<Finding> apart = findClocksApart(index, found.rig);
  if (apart) found.add({Severity::kError, apart->kind, apart->text() + '.'});
  return !apart;
}

void checkMasks(Examination& found) {
  for (const Camera& camera : found.rig.cameras) {
    for (const Mask& mask : camera.masks) {
      if (const std::optional<RigFault> fault = findEmptyMask(camera, mask))
        found.add({Severity::kWarning, "empty_mask",
                   fmt::format("In the rig, {}. {}.", fault->cause, fault->remedy)});
    }
  }
}

void checkReadouts(const Playback& playback, Examination& found) {
  for (std::size_t i = 0; i < playback.rig().cameras.size(); ++i) {
    const Camera& camera = playback.rig().cameras[i];
    const double period_s = toSeconds(playback.stream(i).usualPeriod());
    // A sensor that runs at its highest rate reads out for all of a period.
    if (!(period_s > 0.0) || std::abs(camera.readout_s) <= 1.05 * period_s) continue;
    found.add(
        {.severity = Severity::kError,
         .kind = "readout",
         .message = fmt::format("The rig gives {} a readout time of {:.1f} ms, but its images are "
                                "{:.1f} ms apart. Correct it, or set it to 0 for a flight to find.",
                                camera.name, 1e3 * camera.readout_s, 1e3 * period_s),
         .camera = camera.name});
  }
}

bool checkResolutions(const LogIndex& index, Examination& found) {
  const std::vector<Camera> cameras = found.rig.cameras;
  const std::vector<std::optional<std::size_t>> matches = matchCameras(cameras, index.rig.cameras);
  bool all_fit = true;
  for (std::size_t i = 0; i < cameras.size(); ++i) {
    const std::optional<std::size_t>& match = matches[i];
    if (!match) continue;
    const Camera& camera = cameras[i];
    const int width = index.cameras[*match].width;
    const int height = index.cameras[*match].height;
    if ((width == camera.width && height == camera.height) || !index.cameras[*match].has_images)
      continue;
    const bool same_shape = std::abs(1.0 * width / camera.width * camera.height - height) < 1.0;
    Finding finding{
        .severity = Severity::kError,
        .kind = "resolution",
        .message = fmt::format(
            "The images of {} are {} x {}, but it is calibrated for {} x {}. {}", camera.name,
            width, height, camera.width, camera.height,
            same_shape ? "If they are scaled and not cropped, the lens can be scaled with them."
                       : "They are of another shape; calibrate at this resolution."),
        .camera = camera.name};
    if (same_shape) {
      finding.fix = RigFix{"Scale the lens", [name = camera.name, width, height](Rig& rig) {
                             resizeCamera(rig.cameras[rig.cameraNumber(name)], width, height);
                             rig.overlaps.reset();
                           }};
    }
    found.add(finding);
    all_fit = all_fit && same_shape;
  }
  return all_fit;
}

}  // namespace boresight
