#include "workbench/project/results.h"

#include <ranges>

#include <fmt/core.h>

#include "core/rig/overlaps.h"
#include "core/rig/overlay.h"
#include "core/rig/rig_file.h"
#include "workbench/project/rig_values.h"

namespace boresight {
namespace {

bool isApplied(const Project& project, const CalibrationRecord& result) {
  if (result.step == CalibrationStep::kBaro)
    return result.model && result.model == project.params.baro_model;
  const auto found = project.rig.applied.find(result.step);
  return found != project.rig.applied.end() && found->second.id == result.id;
}

bool boardHasChanged(const Project& project, const CalibrationRecord& result) {
  if (!result.board) return false;
  const auto is_its_board = [its =
                                 formatTarget(*result.board)](const std::optional<Target>& board) {
    return board && formatTarget(*board) == its;
  };
  return std::ranges::any_of(result.recordings, [&](const std::string& id) {
    if (const Recording* recording = project.findRecording(id))
      return recording->board && !is_its_board(recording->board);
    // Removing the recording must not make a stale result valid.
    return std::ranges::none_of(project.boards, is_its_board) &&
           std::ranges::none_of(project.recordings, is_its_board, &Recording::board);
  });
}

/// Names the camera whose "thermal" mark differs between two rigs of the same cameras.
std::optional<std::string> changedModality(const Rig& then, const Rig& now) {
  for (const Camera& camera : now.cameras) {
    const std::optional<std::size_t> number = then.findCamera(camera.name);
    if (number && then.cameras[*number].modality != camera.modality)
      return fmt::format("{} is now marked as {}", camera.name, kModalityNames[camera.modality]);
  }
  return std::nullopt;
}

/// Names the value that has changed last, of those that an applied result vouches for or rests on.
std::string changedValue(const CalibrationRecord& result, const RigVersion& now) {
  const std::vector<RigValue> then = rigValues(result.after.value());
  std::string text = "the values that it measured, or that it rests on, have changed";
  WallTime latest = -1;
  for (const RigValue& value : rigValues(now.rig)) {
    const auto old = std::ranges::find(then, value.key(), &RigValue::key);
    const Origin* origin = now.originOf(value.key());
    const bool counts = result.step == CalibrationStep::kNoise
                            ? value.group == ValueGroup::kNoise
                            : value.group == ValueGroup::kLens ||
                                  value.group == ValueGroup::kPose ||
                                  (result.step != CalibrationStep::kCameras &&
                                   (value.group == ValueGroup::kTimeOffset ||
                                    value.group == ValueGroup::kCorrection));
    if (!counts || origin == nullptr || origin->when <= latest ||
        (old != then.end() && old->sameAs(value)))
      continue;
    latest = origin->when;
    text = fmt::format("\"{}\" has changed since ({})", value.title(), origin->text());
  }
  return text;
}

/// Whether the result would come out the same from the present rig.
bool hasSameInputs(const CalibrationRecord& result, const Rig& now) {
  const Rig& then = result.before;
  const auto same_imu = [&] { return !then.imu || !now.imu || then.imu->topic == now.imu->topic; };
  if (result.step == CalibrationStep::kNoise) return same_imu();
  if (result.step == CalibrationStep::kBaro)
    return digestOfStep(result.step, then) == digestOfStep(result.step, now);
  // The Cameras step reads the time offsets and keeps the IMU's place, so it rests on as much.
  return digestOfStep(CalibrationStep::kImu, then) == digestOfStep(CalibrationStep::kImu, now) &&
         then.cameraNames() == now.cameraNames() &&
         std::ranges::equal(then.cameras, now.cameras, {}, &Camera::topic, &Camera::topic) &&
         (result.step == CalibrationStep::kCameras || same_imu());
}

std::string whyStale(const Project& project, const CalibrationRecord& result) {
  const Rig& now = project.rig.rig;
  if (boardHasChanged(project, result)) return "the board has changed";
  if (isApplied(project, result) && result.after) {
    if (project.rig.applied.at(result.step).digest == digestOfStep(result.step, now)) return {};
    return changedModality(*result.after, now).value_or(changedValue(result, project.rig));
  }
  if (!hasSameInputs(result, now))
    return changedModality(result.before, now).value_or("the rig has changed");
  const std::vector<Recording> flights = project.baroFlights();
  if (result.step == CalibrationStep::kBaro &&
      !std::ranges::equal(flights, result.recordings, {}, &Recording::id))
    return "the list of flights has changed";
  return {};
}

/// The result's cameras, with the masks and overlaps that the rig has now, and its readout times
/// unless the result has measured those.
Rig withCamerasOf(const CalibrationRecord& result, Rig rig) {
  const Rig& after = result.after.value();
  std::vector<Camera> cameras = after.cameras;
  for (Camera& camera : cameras) {
    const std::optional<std::size_t> number = rig.findCamera(camera.name);
    if (!number) continue;
    if (result.step == CalibrationStep::kFlight) {
      camera.masks = rig.cameras[*number].masks;
    } else {
      keepMasksAndReadout(rig.cameras[*number], camera);
    }
  }
  rig.cameras = std::move(cameras);
  rig.body = after.body;
  if (rig.overlaps && std::ranges::any_of(*rig.overlaps, [&](const Overlap& link) {
        return findFault(rig, {}, link).has_value();
      }))
    rig.overlaps.reset();
  return rig;
}

Rig withResult(const CalibrationRecord& result, Rig rig) {
  if (result.step != CalibrationStep::kNoise) rig = withCamerasOf(result, std::move(rig));
  if (result.step == CalibrationStep::kCameras) {
    rig.states_modality = true;
    return rig;
  }
  const Imu& measured = result.after.value().imu.value();
  Imu& imu = rig.imu ? *rig.imu : rig.imu.emplace(measured);
  if (result.step == CalibrationStep::kNoise) {
    imu.noise = measured.noise;
  } else {
    imu.correction = measured.correction;
  }
  return rig;
}

}  // namespace

ResultStatus statusOf(const Project& project, const CalibrationRecord& result) {
  if (!result.usable()) return {ResultState::kUnusable};
  if (std::string reason = whyStale(project, result); !reason.empty())
    return {ResultState::kStale, std::move(reason)};
  return {isApplied(project, result) ? ResultState::kApplied : ResultState::kReady};
}

std::vector<std::shared_ptr<const CalibrationRecord>> resultsOf(const Project& project,
                                                                CalibrationStep step) {
  std::vector<std::shared_ptr<const CalibrationRecord>> found;
  std::ranges::copy_if(std::views::reverse(project.results), std::back_inserter(found),
                       [step](const auto& result) { return result->step == step; });
  return found;
}

const CalibrationRecord* appliedResult(const Project& project, CalibrationStep step) {
  for (const std::shared_ptr<const CalibrationRecord>& result : resultsOf(project, step)) {
    if (isApplied(project, *result)) return result.get();
  }
  return nullptr;
}

std::vector<std::shared_ptr<const CalibrationRecord>> waitingResults(const Project& project) {
  std::vector<std::shared_ptr<const CalibrationRecord>> waiting;
  for (const CalibrationStep step : kCalibrationSteps) {
    const std::vector<std::shared_ptr<const CalibrationRecord>> results = resultsOf(project, step);
    const auto newest = std::ranges::find_if(results, &CalibrationRecord::usable);
    if (newest != results.end() && statusOf(project, **newest).state == ResultState::kReady)
      waiting.push_back(*newest);
  }
  return waiting;
}

void addResult(Project& project, const std::shared_ptr<const CalibrationRecord>& result) {
  forgetResult(project, result->id);
  project.results.push_back(result);
  if (project.boards.empty() && result->board) project.boards = {*result->board};
  for (const std::string& id : result->recordings) {
    Recording* recording = project.findRecording(id);
    if (recording == nullptr || result->verdict == Verdict::kFailed) continue;
    if (!recording->board) recording->board = result->board;
    if (result->step == CalibrationStep::kBaro) continue;
    // Its role was only a guess, unless another result or a pin rests on it.
    std::erase_if(recording->roles, [&](RecordingRole role) {
      if (role == RecordingRole::kFlight) return project.pinsOf(id).empty();
      return std::ranges::none_of(
          resultsOf(project, static_cast<CalibrationStep>(role)),
          [&](const auto& other) { return std::ranges::count(other->recordings, id) > 0; });
    });
    recording->roles.insert(static_cast<RecordingRole>(result->step));
  }
  if (resultsOf(project, result->step).size() <= kMostResultsOfAStep) return;
  project.results.erase(std::ranges::find_if(project.results, [&](const auto& old) {
    return old->step == result->step && !isApplied(project, *old);
  }));
}

void forgetResult(Project& project, const std::string& id) {
  std::erase_if(project.results, [gone = id](const auto& result) { return result->id == gone; });
}

void applyResult(Project& project, const CalibrationRecord& result) {
  const ResultStatus status = statusOf(project, result);
  if (status.state == ResultState::kApplied) return;
  if (status.state != ResultState::kReady) {
    throw Error(
        {result.id},
        status.reason.empty() ? "it gives nothing to apply" : "it is stale, since " + status.reason,
        "Calibrate again");
  }
  if (result.step == CalibrationStep::kBaro) {
    project.setBaroModel(result.model);
    return;
  }
  constexpr std::array kOrigins{OriginKind::kCameraStep, OriginKind::kImuStep,
                                OriginKind::kNoiseStep};
  const Origin origin{result.step == CalibrationStep::kFlight
                          ? OriginKind::kFlight
                          : kOrigins.at(static_cast<std::size_t>(result.step)),
                      result.from, result.when};
  project.changeRig(withResult(result, project.rig.rig), origin);
  project.rig.applied[result.step] = {result.id, digestOfStep(result.step, project.rig.rig)};
}

CalibrationFiles currentFilesOf(const Project& project, const CalibrationRecord& result) {
  CalibrationFiles files = result.files;
  const ResultState state = statusOf(project, result).state;
  if (result.after && state != ResultState::kStale) {
    const Rig& rig = project.rig.rig;
    std::erase_if(files.products, [](const ExportFile& file) { return file.name == "rig.yaml"; });
    files.products.push_back(
        {"rig.yaml", formatRig(state == ResultState::kReady ? withResult(result, rig) : rig)});
  }
  return files;
}

}  // namespace boresight
