#include "workbench/project/checklist.h"

#include <fmt/core.h>

#include "core/onboard/readiness.h"
#include "core/rig/lens_check.h"
#include "core/rig/overlaps.h"
#include "core/text/files.h"
#include "workbench/project/outcomes.h"
#include "workbench/project/results.h"
#include "workbench/project/rig_values.h"

namespace boresight {
namespace {

struct Judgement {
  StepMark mark;
  std::string detail;
  bool checked = false;
};

std::string asSentence(const RigFault& fault) { return fault.cause + ". " + fault.remedy + "."; }

/// For values that no result of this project vouches for. The least trusted of them decides.
Judgement judgeOrigins(const Project& project, const std::vector<std::string>& keys) {
  const Origin* shown = nullptr;
  for (const std::string& key : keys) {
    const Origin* origin = project.rig.originOf(key);
    if (origin == nullptr) continue;
    if (origin->kind == OriginKind::kTyped || origin->kind == OriginKind::kTemplate ||
        origin->kind == OriginKind::kAssumed)
      return {StepMark::kWeak, origin->text() + ". Measure it if you can."};
    if (shown == nullptr || shown->isMeasurement()) shown = origin;
  }
  if (shown == nullptr)
    return {StepMark::kWeak, "The rig does not say where its values come from."};
  return {StepMark::kDone, shown->text() + (shown->isMeasurement() ? "." : "; not checked here.")};
}

std::vector<std::string> keysOf(const Rig& rig, std::initializer_list<CameraValue> values) {
  std::vector<std::string> keys;
  for (const Camera& camera : rig.cameras) {
    for (const CameraValue value : values) keys.push_back(cameraValueKey(camera.name, value));
  }
  return keys;
}

Judgement judgeResult(const Project& project, const CalibrationRecord& result) {
  const std::string source =
      fmt::format("from {} on {}", result.from, formatLocalTime(result.when));
  if (const ResultStatus status = statusOf(project, result); status.state == ResultState::kStale)
    return {StepMark::kStale, fmt::format("Measured {}, but {}.", source, status.reason)};
  if (result.verdict == Verdict::kWeak)
    return {StepMark::kWeak, fmt::format("Measured {}, with findings to mind.", source), true};
  return {StepMark::kDone, fmt::format("Measured {}.", source), true};
}

/// The applied result that speaks for a step. A later flight takes the place of a board.
const CalibrationRecord* resultBehind(const Project& project, CalibrationStep step) {
  const CalibrationRecord* own = appliedResult(project, step);
  const CalibrationRecord* flight = appliedResult(project, CalibrationStep::kFlight);
  if (step > CalibrationStep::kImu || flight == nullptr) return own;
  return own == nullptr || flight->when >= own->when ? flight : own;
}

/// `lack` says what the rig lacks for the step, and `keys` name the values that the step measures.
Judgement judgeCalibration(const Project& project, CalibrationStep step, const std::string& lack,
                           const std::vector<std::string>& keys) {
  const CalibrationRecord* applied = resultBehind(project, step);
  Judgement judged = judgeOrigins(project, keys);
  if (!lack.empty()) {
    judged = {StepMark::kToDo, lack};
  } else if (applied != nullptr) {
    // A result may cover only some of the cameras.
    const Judgement measured = judgeResult(project, *applied);
    const bool covers = std::ranges::all_of(keys, [&](const std::string& key) {
      const Origin* origin = project.rig.originOf(key);
      return origin != nullptr && origin->isMeasurement();
    });
    if (covers || measured.mark == StepMark::kStale) judged = measured;
  } else if (const auto taken = project.rig.applied.find(step);
             taken != project.rig.applied.end()) {
    const bool holds = taken->second.digest == digestOfStep(step, project.rig.rig);
    judged = {
        holds ? StepMark::kWeak : StepMark::kStale,
        std::string("Its result is no longer in the project") +
            (holds ? ", so nothing says how good it was." : ", and the rig has changed since.")};
  }
  const std::vector<std::shared_ptr<const CalibrationRecord>> results = resultsOf(project, step);
  if (std::ranges::count(waitingResults(project), step, &CalibrationRecord::step) > 0) {
    judged.detail += " A result waits to be applied.";
  } else if (applied == nullptr && !results.empty()) {
    const ResultStatus last = statusOf(project, *results.front());
    if (last.state == ResultState::kStale && judged.mark == StepMark::kToDo)
      judged.mark = StepMark::kStale;
    judged.detail += last.state == ResultState::kStale
                         ? " The last result is stale: " + last.reason + "."
                         : " The last attempt gave no result.";
  }
  return judged;
}

Judgement judgeRig(const Project& project) {
  const Rig& rig = project.rig.rig;
  if (rig.cameras.empty())
    return {StepMark::kToDo, "Start from a template, a recording or a calibration file."};
  const auto thermal = std::ranges::count(rig.cameras, Modality::kThermal, &Camera::modality);
  return {StepMark::kDone,
          fmt::format("{} camera{}{}{}.", rig.cameras.size(), rig.cameras.size() == 1 ? "" : "s",
                      thermal > 0 ? fmt::format(" ({} thermal)", thermal) : "",
                      rig.imu ? " and an IMU" : "")};
}

Judgement judgeCameras(const Project& project) {
  const Rig& rig = project.rig.rig;
  std::vector<std::string> bare;
  for (const Camera& camera : rig.cameras) {
    if (!camera.lens) bare.push_back(camera.name);
  }
  std::string lack;
  if (!bare.empty()) lack = "No lens is known for " + joinNames(bare) + ".";
  if (rig.cameras.empty()) lack = "Record a board, slowly, in every corner of each image.";
  if (const std::optional<RigFault> fault = findLensFault(rig)) lack = asSentence(*fault);
  return judgeCalibration(project, CalibrationStep::kCameras, lack,
                          keysOf(rig, {CameraValue::kFocalLength, CameraValue::kPrincipalPoint}));
}

Judgement judgeNoise(const Project& project) {
  return judgeCalibration(
      project, CalibrationStep::kNoise,
      project.rig.rig.imu ? "" : "Record an hour at rest, or type the data sheet's values.",
      {kNoiseValueKey});
}

Judgement judgeImu(const Project& project) {
  const Rig& rig = project.rig.rig;
  const bool placed = !rig.cameras.empty() && rig.body == BodyFrame::kImu;
  std::vector<std::string> keys = keysOf(rig, {CameraValue::kRotation, CameraValue::kPosition});
  // The Cameras step changes the poses too, but leaves the IMU where it was.
  if (resultBehind(project, CalibrationStep::kImu) == nullptr) keys.emplace_back(kBodyValueKey);
  return judgeCalibration(project, CalibrationStep::kImu,
                          placed ? "" : "Wave the rig briskly before a fixed board for a minute.",
                          keys);
}

Judgement judgeOverlaps(const Project& project) {
  const Rig& rig = project.rig.rig;
  if (rig.cameras.size() == 1) return {StepMark::kDone, "One camera needs none."};
  if (rig.cameras.empty() ||
      (!rig.overlaps &&
       !std::ranges::all_of(rig.cameras, [](const Camera& one) { return one.lens.has_value(); })))
    return {StepMark::kToDo, "They follow from the cameras' calibration, or can be drawn."};
  const std::vector<Overlap> links = effectiveOverlaps(rig);
  for (const Overlap& link : links) {
    if (const std::optional<RigFault> doubt = findDoubt(rig, link, {0.1, 1000.0}))
      return {StepMark::kWeak, asSentence(*doubt)};
  }
  return {StepMark::kDone,
          fmt::format("{} link{}, {}.", links.size(), links.size() == 1 ? "" : "s",
                      rig.overlaps ? "as the rig states" : "computed from the calibration")};
}

Judgement judgeBaro(const Project& project) {
  if (project.params.baro_model && appliedResult(project, CalibrationStep::kBaro) == nullptr)
    return {StepMark::kDone, "A model from a file is in use; not checked here."};
  return judgeCalibration(project, CalibrationStep::kBaro,
                          project.params.baro_model ? "" : "No model is in use.", {});
}

Judgement judgeFlight(const Project& project, const Recording& flight,
                      const FlightOutcome& outcome) {
  const std::string head = fmt::format("{}: {}", flight.name(), describeError(outcome));
  if (outcome.poses == 0) return {StepMark::kWeak, head + "."};
  if (const std::optional<RigFault> fault = findBackendFault(project.rig.rig, project.params))
    return {StepMark::kWeak,
            head + ", but with the log's own calibration, since in the rig " + fault->cause + "."};
  const DoctorOutcome* doctor = currentDoctorOutcome(project, flight);
  if (doctor != nullptr && doctor->findings != FindingCounts{})
    return {StepMark::kWeak, head + "; the doctor found " + describeCounts(doctor->findings) + "."};
  if (outcome.events != FindingCounts{})
    return {StepMark::kWeak, head + ", with " + describeCounts(outcome.events) + "."};
  if (!outcome.part.empty())
    return {StepMark::kDone, head + ", on a part of it: " + outcome.part + "."};
  if (doctor == nullptr || !doctor->whole)
    return {StepMark::kDone, head + "; the doctor has not checked all of it."};
  return {StepMark::kDone, head + ".", outcome.error_m.has_value()};
}

/// The worst of the flights that were replayed with the present rig and parameters.
Judgement judgeFlights(const Project& project, const std::string& setup) {
  std::optional<Judgement> worst;
  bool flown = false;
  for (const Recording& recording : project.recordings) {
    if (!recording.roles.contains(RecordingRole::kFlight)) continue;
    flown = flown || recording.outcome;
    const FlightOutcome* outcome = currentOutcome(recording, setup);
    if (outcome == nullptr) continue;
    const Judgement judged = judgeFlight(project, recording, *outcome);
    if (!worst || std::tie(judged.mark, judged.checked) <= std::tie(worst->mark, worst->checked))
      worst = judged;
  }
  if (worst) return *worst;
  if (flown)
    return {StepMark::kStale, "The rig or the parameters have changed since the last replay."};
  return {StepMark::kToDo, "Open a short flight, and see what the doctor and the replay find."};
}

std::vector<std::string> staleCalibrations(const Project& project) {
  std::vector<std::string> sentences;
  constexpr std::array kJudges{judgeCameras, judgeImu, judgeNoise, judgeBaro};
  for (const CalibrationStep step : std::span(kCalibrationSteps).first(kJudges.size())) {
    if (!project.rig.applied.contains(step) && resultBehind(project, step) == nullptr) continue;
    const Judgement judged = kJudges.at(static_cast<std::size_t>(step))(project);
    if (judged.mark == StepMark::kStale)
      sentences.push_back(
          fmt::format("The {} step is stale. {}", kCalibrationStepTitles[step], judged.detail));
  }
  return sentences;
}

std::optional<std::string> findTemplateValues(const Project& project) {
  for (const std::string& key :
       keysOf(project.rig.rig, {CameraValue::kFocalLength, CameraValue::kRotation})) {
    if (const Origin* origin = project.rig.originOf(key);
        origin != nullptr && origin->kind == OriginKind::kTemplate)
      return fmt::format(
          "Lenses or poses are still those of the template {}. Calibrate them before you fly.",
          origin->from);
  }
  return std::nullopt;
}

Judgement judgeExport(const Project& project, const std::string& setup) {
  if (!project.exported)
    return {StepMark::kToDo, "Write the rig and the parameters into a folder."};
  const std::string where =
      fmt::format("Version {} went to {} on {}", project.exported->rig_version,
                  project.exported->folder, formatLocalTime(project.exported->when));
  if (project.exported->setup != setup)
    return {StepMark::kStale, where + ", but the rig or the parameters now differ from it."};
  if (const std::optional<RigFault> fault = findBackendFault(project.rig.rig, project.params))
    return {StepMark::kWeak, where + ", but cannot fly: " + fault->cause + "."};
  if (!staleCalibrations(project).empty())
    return {StepMark::kWeak, where + ", but holds a stale calibration."};
  return {StepMark::kDone,
          where + (isThere(project.exported->folder) ? "." : "; that folder is not there now.")};
}

}  // namespace

Findings doubtsOfExport(const Project& project) {
  Findings doubts;
  for (const std::string& stale : staleCalibrations(project))
    doubts.push_back(inputWarning("stale_calibration", {}, stale));
  if (const std::optional<std::string> unmeasured = findTemplateValues(project))
    doubts.push_back(inputWarning("template_values", {}, *unmeasured));
  for (const Recording& recording : project.recordings) {
    const DoctorOutcome* doctor = currentDoctorOutcome(project, recording);
    if (doctor == nullptr || doctor->findings == FindingCounts{}) continue;
    doubts.push_back(inputWarning("doctor_findings", {},
                                  fmt::format("With this rig, the doctor has found {} in {}.",
                                              describeCounts(doctor->findings), recording.name())));
    if (doctor->findings.errors > 0) doubts.back().severity = Severity::kError;
    for (const std::string& fault : doctor->faults)
      doubts.push_back(inputWarning("doctor_findings", {}, fault));
  }
  return doubts;
}

std::vector<StepStatus> checklistOf(const Project& project) {
  const std::string setup = project.setupDigest();
  std::vector<StepStatus> list;
  const auto add = [&](SetupStep step, const Judgement& judged) {
    list.push_back({step, judged.mark, judged.detail, judged.checked});
  };
  add(SetupStep::kRig, judgeRig(project));
  add(SetupStep::kCameras, judgeCameras(project));
  add(SetupStep::kNoise, judgeNoise(project));
  add(SetupStep::kImu, judgeImu(project));
  add(SetupStep::kOverlaps, judgeOverlaps(project));
  if (project.params.baro_model || !resultsOf(project, CalibrationStep::kBaro).empty())
    add(SetupStep::kBaro, judgeBaro(project));
  add(SetupStep::kFlight, judgeFlights(project, setup));
  add(SetupStep::kExport, judgeExport(project, setup));
  return list;
}

}  // namespace boresight
