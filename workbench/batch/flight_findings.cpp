#include "workbench/batch/flight_findings.h"

#include <fmt/core.h>

#include "calib/result/presentation.h"
#include "core/rig/lens_check.h"

namespace boresight {
namespace {

/// Limits on the held-out part's cost over the least that any calibration gives it.
constexpr Limits kHeldOutCostRatio{1.5, 6.0};
/// Limits on FlightCalibration::accel_excess. A wrong solution shows there first, since the
/// features fit a path of any scale.
constexpr Limits kAccelExcess{4.0, 8.0};
/// Limits on the RMS reprojection error, for an image that is 640 px wide.
constexpr Limits kFlightErrorPx{1.0, 2.5};

void judgeObserved(FlightCalibration& calibration) {
  bool any = false;
  for (const CameraValue value : kCameraValues) {
    std::vector<std::string> names;
    double worst = 0.0;
    bool unknown = false;
    for (const FlightCamera& one : calibration.cameras) {
      const JudgedValue& judged = one.judged.values[value];
      any = any || judged.observed;
      if (judged.observed) continue;
      names.push_back(one.camera.name);
      worst = std::max(worst, judged.deviation);
      unknown = unknown || std::isnan(judged.change) || calibration.guessed;
    }
    if (names.empty()) continue;
    // With no value to fall back on, the estimator could not recover from more than this.
    const bool useless = unknown && ((value == CameraValue::kRotation && worst > 2.0 * kDegree) ||
                                     (value == CameraValue::kFocalLength &&
                                      worst > 0.03 * calibration.cameras.front().camera.width));
    calibration.findings.push_back(
        {.severity = useless ? Severity::kError : Severity::kWarning,
         .kind = std::string("unobserved_") + kCameraValueNames[value],
         .message = fmt::format(
             "The flight shows the {} of {} only to {}, so {}. To show it, {}.", titleOf(value),
             joinNames(names), describeChange(value, NAN, worst),
             unknown ? "it is a rough estimate" : "the rig's value is not fully checked",
             adviceFor(value, calibration)),
         .camera = names.size() == 1 ? names.front() : ""});
  }
  if (any && calibration.excitation.turn.trace() > std::pow(kDegree, 2)) return;
  calibration.findings = {
      {Severity::kError, "little_motion",
       "The rig hardly turns, so the flight shows next to nothing of it. Turn it to and "
       "fro about all three axes while it moves."}};
}

void judgeFit(FlightCalibration& calibration) {
  for (const FlightCamera& one : calibration.cameras) {
    const Camera& camera = one.camera;
    const double pixel = std::max(1.0, camera.width / 640.0);
    const std::size_t first = calibration.findings.size();
    if (one.errors.count == 0) {
      calibration.findings.push_back(
          {Severity::kError, "no_texture",
           fmt::format(
               "No feature of {} fits the flight. Record where it sees sharp, textured things, "
               "or leave it out.",
               camera.name)});
    } else {
      addUnlessNote(
          calibration.findings, kFlightErrorPx.judge(one.errors.rmsPx() / pixel), "large_error",
          fmt::format("The features of {} lie {:.2f} px from where the solution has them. Check "
                      "for blur, a loose mount, or things that move.",
                      camera.name, one.errors.rmsPx()));
    }
    if (const FeatureCounts& counts = one.features; 4 * counts.frozen_images > counts.images)
      calibration.findings.push_back(
          {Severity::kWarning, "frozen_images",
           fmt::format("{} of the {} images of {} repeat the one before, and are left out. Check "
                       "its driver and its cable.",
                       counts.frozen_images, counts.frozen_images + counts.images, camera.name)});
    if (10 * one.misfits_s.size() > one.views)
      calibration.findings.push_back(
          {Severity::kWarning, "partly_fitted",
           fmt::format(
               "Most features of {} do not fit in {} of its views, from {:.1f} to {:.1f} s, and "
               "are left "
               "out. It may have been knocked, or have looked at something that moves. If it was "
               "knocked, calibrate from the part after that.",
               camera.name, one.misfits_s.size(), one.misfits_s.front(), one.misfits_s.back())});
    if (one.model_error_px > 0.3 * pixel && camera.lens.value().model() != LensModel::kKb4)
      calibration.findings.push_back({Severity::kNote, "lens_model",
                                      fmt::format("The model {} leaves {:.2f} px of the distortion "
                                                  "of {}. The model kb4 may fit it better.",
                                                  kLensModelNames[camera.lens.value().model()],
                                                  one.model_error_px, camera.name)});
    if (const double deviation = one.judged.deviations[kTimeDriftPart];
        std::abs(one.drift) > 4.0 * deviation + 2e-5)
      calibration.findings.push_back({Severity::kNote, "clock_drift",
                                      fmt::format("The clock of {} drifts by {:.0f} ± {:.0f} ppm "
                                                  "against the IMU's. Its time offset is "
                                                  "that of the middle of the flight.",
                                                  camera.name, 1e6 * one.drift, 1e6 * deviation)});
    attributeToCamera(calibration.findings, first, camera.name);
  }
  addUnlessNote(
      calibration.findings, kAccelExcess.judge(calibration.accel_excess), "imu_misfit",
      fmt::format(
          "The accelerometer strays {:.0f} times as far from the solved path as its noise and its "
          "vibration explain. Check its axes and its mount, or choose a part without faults.",
          calibration.accel_excess));
  for (const FlightPath& path : calibration.paths) {
    if (path.breaks > 0)
      calibration.findings.push_back(
          {Severity::kNote, "broken_path",
           fmt::format("The IMU does not span {} place{} in {}, so only features tie its path "
                       "together there. "
                       "The path is uncertain by {:.2g} m.",
                       path.breaks, path.breaks == 1 ? "" : "s", path.name, path.deviation_m)});
    if (10 * path.poses.size() >= 8 * path.frames) continue;
    calibration.findings.push_back(
        {Severity::kWarning, "partly_tracked",
         fmt::format("Only {} of the {} frames of {} could be placed. Replay it to see why.",
                     path.poses.size(), path.frames, path.name)});
  }
}

void judgeHeldOut(FlightCalibration& calibration) {
  const std::optional<HeldOutCheck>& check = calibration.held_out;
  if (!check) {
    calibration.findings.push_back({Severity::kWarning, "unchecked_held_out",
                                    "The flight is too short to check the result on a part that is "
                                    "left out. Record half a minute or more."});
    return;
  }
  const double ratio = check->from_rest.cost / check->from_itself.cost;
  addUnlessNote(
      calibration.findings, kHeldOutCostRatio.judge(ratio), "held_out",
      fmt::format(
          "A calibration from the first three quarters fits the last {:.1f} times as badly as "
          "it could. The rig has changed in flight, or only its end shows some values. "
          "Record a longer flight, or choose a part.",
          ratio));
}

/// Clocks may be set anew for each flight, whereas another lens or pose makes another rig.
void judgeAgreement(FlightCalibration& calibration) {
  for (const auto& [earlier, flight, camera, value, judged] : calibration.agreement.disagreements) {
    const std::string& name = calibration.cameras[camera].camera.name;
    calibration.findings.push_back(
        {.severity = value == CameraValue::kTimeOffset ? Severity::kWarning : Severity::kError,
         .kind = "flights_disagree",
         .message = fmt::format("The {} of {} differs by {} between {} and {}, so no one rig fits "
                                "both. Calibrate from one at a time.",
                                titleOf(value), name,
                                describeChange(value, judged.change, judged.deviation),
                                calibration.paths[earlier].name, calibration.paths[flight].name),
         .camera = name});
  }
  for (const std::size_t flight : calibration.agreement.unsolved)
    calibration.findings.push_back(
        {Severity::kWarning, "unchecked_agreement",
         calibration.paths[flight].name +
             " cannot be solved alone, so it was not compared with the other flights. Leave it out "
             "unless you are sure that it is of the same rig."});
}

void listChanges(FlightCalibration& calibration) {
  std::vector<std::string> changes;
  bool compared = false;
  for (const FlightCamera& one : calibration.cameras) {
    compared = compared || one.before.lens;
    for (const CameraValue value : kCameraValues) {
      if (const JudgedValue& judged = one.judged.values[value]; judged.significant)
        changes.push_back(fmt::format("the {} of {} by {}", titleOf(value), one.camera.name,
                                      describeChange(value, judged.change, judged.deviation)));
    }
    if (one.judged.distortion.significant)
      changes.push_back(fmt::format("the distortion of {} by {:.1f} px", one.camera.name,
                                    one.judged.distortion.change));
  }
  for (const JudgedPair& pair : calibration.pairs) {
    const std::string names = calibration.cameras[pair.first].camera.name + " and " +
                              calibration.cameras[pair.second].camera.name;
    if (pair.baseline.significant)
      changes.push_back(fmt::format(
          "the baseline of {} by {}", names,
          describeChange(CameraValue::kPosition, pair.baseline.change, pair.baseline.deviation)));
    if (pair.rotation.significant)
      changes.push_back(fmt::format(
          "the rotation between {} by {}", names,
          describeChange(CameraValue::kRotation, pair.rotation.change, pair.rotation.deviation)));
  }
  if (calibration.matrices_taken) changes.emplace_back("the IMU's scale or misalignment");
  if (changes.empty() && !compared) return;
  calibration.findings.push_back(
      {Severity::kNote, changes.empty() ? "unchanged" : "changed",
       changes.empty() ? "No value differs significantly from the rig's."
                       : "These differ significantly from the rig's: " + joinNames(changes) + "."});
}

}  // namespace

const char* titleOf(CameraValue value) {
  constexpr PerCameraValue<const char*> kTitles{
      {"time offset", "readout time", "rotation", "position", "focal length", "principal point"}};
  return kTitles[value];
}

std::string describeChange(CameraValue value, double change, double deviation) {
  constexpr PerCameraValue<double> kFactors{{1e3, 1e3, 1.0 / kDegree, 1e3, 1.0, 1.0}};
  constexpr PerCameraValue<const char*> kUnits{{" ms", " ms", "°", " mm", " px", " px"}};
  const double shown = kFactors[value] * deviation;
  return (std::isnan(change) ? "" : withDecimalsOf(kFactors[value] * change, shown) + " ") + "± " +
         withDecimalsOf(shown, shown) + kUnits[value];
}

std::string adviceFor(CameraValue value, const FlightCalibration& calibration) {
  if (value == CameraValue::kTimeOffset || value == CameraValue::kReadout)
    return "turn the rig to and fro more briskly";
  const std::string turn = turnAdvice(calibration.excitation, nullptr);
  const std::string push =
      value == CameraValue::kRotation ? pushAdvice(calibration.excitation) : "";
  if (turn.empty() && push.empty())
    return "turn further and faster, nearer to the scene, or fly for longer";
  return turn + (turn.empty() || push.empty() ? "" : " and ") + push + " of the IMU";
}

void judgeFlightCalibration(HeldOutPart held_out, FlightCalibration& calibration) {
  judgeObserved(calibration);
  if (calibration.verdict() == Verdict::kFailed) return;
  judgeAgreement(calibration);
  judgeFit(calibration);
  Rig rig;
  for (const FlightCamera& one : calibration.cameras) rig.cameras.push_back(one.camera);
  if (const std::optional<RigFault> fault = findLensFault(rig))
    calibration.findings.push_back(
        {Severity::kError, "no_fit",
         "In the solution, " + fault->cause + ". Choose another lens model."});
  if (held_out == HeldOutPart::kChecked) judgeHeldOut(calibration);
  if (calibration.guessed && !findFlightFault(calibration.before))
    calibration.findings.push_back(
        {Severity::kNote, "rig_set_aside",
         "The rig as it is flies this log badly, so the calibration has started without it."});
  listChanges(calibration);
}

}  // namespace boresight
