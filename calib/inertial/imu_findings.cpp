#include "calib/inertial/imu_findings.h"

#include <fmt/core.h>

#include "calib/camera/lens_change.h"
#include "core/base/statistics.h"

namespace boresight {
namespace {

constexpr Limits kJointErrorPx{1.0, 3.0};
constexpr Limits kRejectedShare{0.05, 0.4};
constexpr Limits kPositionM{0.005, 0.03};
constexpr Limits kTurnDeg{0.2, 2.0};
constexpr Limits kOffsetS{0.001, 0.005};
constexpr Limits kImuExcess{15.0, 100.0};

void judgeTimes(const PlacedCamera& one, Findings& findings) {
  const std::string& name = one.camera.name;
  if (const std::size_t all = one.views + one.rejected + one.uncovered; 20 * one.uncovered > all) {
    findings.push_back(
        {4 * one.uncovered > all ? Severity::kWarning : Severity::kNote, "imu_missing",
         fmt::format(
             "{} of the {} views of {} fall where the IMU has no samples, and were left out.",
             one.uncovered, all, name)});
  }
  if (const double seen_s =
          one.errors_px.empty() ? 0.0 : one.errors_px.back().x() - one.errors_px.front().x();
      seen_s < kAmpleLengthS) {
    findings.push_back({Severity::kWarning, "short_recording",
                        fmt::format("{} sees the board for only {:.0f} s, too short to trust the "
                                    "deviations. Record half a minute or more.",
                                    name, seen_s)});
  } else if (std::abs(one.deviations.offset_drift_s) > 2e-3) {
    findings.push_back(
        {Severity::kWarning, "clock_drift",
         fmt::format("The time offset of {} changes by about {:.0f} ms over the recording, so it "
                     "and the IMU are on different clocks. Stamp both with one clock.",
                     name, 1e3 * one.deviations.offset_drift_s)});
  }
}

void judgeFit(const PlacedCamera& one, Findings& findings) {
  const std::string& name = one.camera.name;
  const double unit_px = pixelUnit(one.camera);
  const char* rigid =
      "Check that the board stands still, the mount is rigid, the shutter is global and the stamps "
      "neither jitter nor jump.";
  addUnlessNote(
      findings, kJointErrorPx.judge(one.rms_px / unit_px), "large_error",
      fmt::format("The corners of {} lie {:.2f} px from the solved motion. {}", name, one.rms_px,
                  one.rms_px < 1.5 * one.own_rms_px
                      ? "They fit no better without the IMU: check its lens and the target."
                      : rigid));
  const std::size_t all = one.views + one.rejected;
  if (const double share = static_cast<double>(one.rejected) / static_cast<double>(all);
      !(share < 0.02)) {
    findings.push_back({kRejectedShare.judge(share), "rejected_views",
                        fmt::format("{} of the {} views of {} did not fit and were left out. {}",
                                    one.rejected, all, name, rigid)});
  }
  if (one.lag_s > 0.0) {
    findings.push_back(
        {Severity::kNote, "thermal_lag",
         fmt::format("The pixels of {} follow the scene with a time constant of {:.1f} ms. Its "
                     "smear was undone, and its time offset includes that lag.",
                     name, 1e3 * one.lag_s)});
  }
  if (one.frozen > 0) {
    findings.push_back({Severity::kNote, "frozen",
                        fmt::format("{} images of {} stood still while the rig turned, as in a "
                                    "flat-field correction, and were left out.",
                                    one.frozen, name)});
  }
}

void judgeMotion(const PlacedCamera& one, Findings& findings) {
  const double position_m = one.deviations.pose.tail<3>().maxCoeff();
  const double turn_deg = one.deviations.pose.head<3>().maxCoeff() / kDegree;
  const Severity precision = std::max({kPositionM.judge(position_m), kTurnDeg.judge(turn_deg),
                                       kOffsetS.judge(one.deviations.offset_s)});
  const std::string turn = turnAdvice(one.excitation, &one.camera);
  const std::string push = pushAdvice(one.excitation);
  const std::string advice = turn + (turn.empty() || push.empty() ? "" : ", and ") + push;
  addUnlessNote(
      findings, precision, "imprecise",
      fmt::format("{} is placed only to {:.1f} mm, {:.2f}° and {:.2f} ms.{}", one.camera.name,
                  1e3 * position_m, turn_deg, 1e3 * one.deviations.offset_s,
                  advice.empty()
                      ? " Record for longer, turn more briskly and stay nearer the board."
                      : ""));
  if (advice.empty()) return;
  findings.push_back(
      {turn.empty() && precision == Severity::kNote ? Severity::kNote : Severity::kWarning,
       "little_motion",
       fmt::format("Not all of the IMU's axes were excited while {} saw the board: {}.",
                   one.camera.name, advice)});
}

void judgeImu(const Capture& capture, const ImuCalibration& calibration, Findings& findings) {
  const char* intrinsics =
      calibration.options.imu_intrinsics ? "" : " Calibrate the IMU's scale and misalignment too.";
  for (const auto& [name, excess] : {std::pair("gyroscope", calibration.gyro_excess),
                                     {"accelerometer", calibration.accel_excess}}) {
    addUnlessNote(
        findings, kImuExcess.judge(excess), "imu_misfit",
        fmt::format("The {} strays {:.0f} times further from the solved motion than its noise "
                    "allows. Check its noise values, its stamps and that it does not saturate.{}",
                    name, excess, intrinsics));
  }
  const ChainDeviations& deviations = calibration.deviations;
  const double matrices =
      std::max(deviations.gyro_matrix.maxCoeff(), deviations.accel_matrix.maxCoeff());
  addUnlessNote(
      findings, Limits{0.005, 0.03}.judge(matrices), "imu_intrinsics",
      fmt::format("The IMU's scale and misalignment are known only to {:.1f}%. Tilt the rig "
                  "further to every side, or do without them.",
                  100.0 * matrices));
  if (calibration.scale == 1.0) return;
  const Target& target = capture.board->target();
  const bool by_marker =
      target.type == TargetType::kAprilgrid || target.type == TargetType::kArucoGrid;
  const double stated_mm = 1e3 * (by_marker ? target.marker_m : target.pitch_m);
  findings.push_back(
      {Severity::kWarning, "board_scale",
       fmt::format("By the accelerometer the board is {:.1f}% of its stated size, so that its {} "
                   "is {:.1f} mm and not {:.1f} mm. This result goes by the accelerometer. Measure "
                   "the board and correct the target{}.",
                   100.0 * calibration.scale, by_marker ? "markers' side" : "spacing",
                   calibration.scale * stated_mm, stated_mm,
                   calibration.options.imu_intrinsics
                       ? ""
                       : "; if it is right, calibrate the IMU's scale too")});
}

}  // namespace

Finding explainFewViews(const Capture& capture, std::size_t camera, const BoardTrack& track) {
  const CapturedCamera& source = capture.cameras[camera];
  const std::string& name = source.camera.name;
  if (source.found == 0) {
    return {Severity::kError, "no_board",
            fmt::format("No {} was found in the {} images of {}. Check the target{}.",
                        capture.board->target().title(), source.searched, name,
                        capture.cameras.size() > 1 ? ", or leave that camera out" : "")};
  }
  if (track.error_px > kJointErrorPx.usable * pixelUnit(source.camera)) {
    return {
        Severity::kError, "no_fit",
        fmt::format("Through the lens of {}, its corners lie {:.0f} px from any pose of the {}. "
                    "Check the target, and that the lens is this camera's at this resolution.",
                    name, track.error_px, capture.board->target().title())};
  }
  if (2 * track.repeats.size() > source.found)
    return {
        Severity::kError, "little_motion",
        fmt::format("The board stands still in the images of {}. Move the rig before it.", name)};
  return {Severity::kError, "few_views",
          fmt::format("{} sees {} board in {} of its {} images, too few in a row to follow its "
                      "motion. Record half a minute or more, at 5 images a second or more{}.",
                      name, track.partial > 0 ? "the whole" : "the", track.fixes.size(),
                      source.searched,
                      track.partial > 0 ? "; a board without markers must be seen whole" : "")};
}

bool fitsBoard(const BoardTrack& track) {
  return track.error_px <= kJointErrorPx.usable * pixelUnit(track.camera);
}

void judgeLenses(const Capture& capture, const Executor& executor, Findings& findings) {
  constexpr std::size_t kViews = 40;
  std::vector<std::optional<double>> changes_px(capture.cameras.size());
  executor.forEach(changes_px.size(), [&](std::size_t camera) {
    const CapturedCamera& source = capture.cameras[camera];
    Capture few{capture.log, capture.board, {source}, {}, {}};
    std::size_t count = 0;
    for (const View& view : capture.views) {
      if (view.camera == camera && view.usable() && count++ % (1 + source.found / kViews) == 0)
        few.views.push_back({0, view.image, few.views.size(), view.detection});
    }
    const Camera& known = source.known.value();
    const CameraResult own =
        solveCameras(few, known.lens.value().model(), Executor(1), {}).cameras.front();
    const std::optional<LensChange> change = lensChange(own, known);
    if (change && change->rms_px > 1.5 * pixelUnit(known) + 3.0 * own.uncertaintyQuantile(0.5))
      changes_px[camera] = change->rms_px;
  });
  for (std::size_t i = 0; i < changes_px.size(); ++i) {
    if (const std::optional<double> change_px = changes_px[i]) {
      findings.push_back(
          {.severity = Severity::kWarning,
           .kind = "wrong_lens",
           .message = fmt::format(
               "By this recording the lens of {} is {:.1f} px off, which moves its pose and can "
               "cause other findings. Calibrate the cameras again, or refine the lenses here.",
               capture.cameras[i].camera.name, *change_px),
           .camera = capture.cameras[i].camera.name});
    }
  }
}

void judgeImuCalibration(const Capture& capture, ImuCalibration& calibration) {
  judgeImu(capture, calibration, calibration.findings);
  for (const PlacedCamera& camera : calibration.cameras) {
    const std::size_t first = calibration.findings.size();
    judgeTimes(camera, calibration.findings);
    judgeFit(camera, calibration.findings);
    judgeMotion(camera, calibration.findings);
    attributeToCamera(calibration.findings, first, camera.camera.name);
  }
}

void judgeAgainstRig(const Rig& previous, ImuCalibration& calibration) {
  const auto before = [&](const PlacedCamera& one) -> const Camera* {
    const std::optional<std::size_t> number = previous.findCamera(one.camera.name);
    return number ? &previous.cameras[*number] : nullptr;
  };
  for (const PlacedCamera& one : calibration.cameras) {
    const PlacedCamera& first =
        *std::ranges::find_if(calibration.cameras, [&](const PlacedCamera& other) {
          return &other == &one || (before(one) != nullptr && before(other) != nullptr &&
                                    previous.places(*before(one), *before(other)));
        });
    if (&first == &one) continue;
    const Vector6d change =
        stepBetween(before(first)->body_from_camera.inverse() * before(one)->body_from_camera,
                    first.camera.body_from_camera.inverse() * one.camera.body_from_camera);
    const double millimetres = 1e3 * change.tail<3>().norm();
    const double degrees = change.head<3>().norm() / kDegree;
    if (millimetres < 2.0 && degrees < 0.1) continue;
    const bool far = millimetres > 20.0 || degrees > 2.0;
    calibration.findings.push_back(
        {.severity = far ? Severity::kWarning : Severity::kNote,
         .kind = "cameras_moved",
         .message = fmt::format(
             "Against {}, {} is {:.1f} mm and {:.2f}° from where the rig had it; the new "
             "pose is used.{}",
             first.camera.name, one.camera.name, millimetres, degrees,
             far ? " Check that their streams are not swapped." : ""),
         .camera = one.camera.name});
  }
  const Rig applied = applyImuCalibration(previous, calibration);
  for (const Camera& camera : applied.cameras) {
    if (camera.group == 0) continue;
    calibration.findings.push_back(
        {.severity = Severity::kWarning,
         .kind = "unplaced_camera",
         .message = fmt::format(
             "{} was left out and is linked to no other camera, so the rig cannot fly yet. "
             "Record it too, or take it off the rig.",
             camera.name),
         .camera = camera.name});
  }
  sortWorstFirst(calibration.findings);
}

}  // namespace boresight
