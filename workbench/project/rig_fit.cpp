#include "workbench/project/rig_fit.h"

#include <fmt/core.h>

#include "calib/camera/lens_fit.h"
#include "core/rig/camera_modes.h"
#include "core/rig/overlay.h"
#include "core/rig/rig_fields.h"
#include "io/open/open_log.h"
#include "workbench/project/rig_values.h"

namespace boresight {
namespace {

/// A factory's calibration and a board's differ by a percent or two, and by a degree or two.
constexpr double kOtherLogLensShare = 0.03;
constexpr double kOtherLogTurnRad = 5.0 * kDegree;
/// Two calibrations of one lens on a board agree to a few parts in a thousand, whereas two lenses
/// of one make usually differ by more than this.
constexpr double kOtherResultLensShare = 0.01;
/// A rig that was calibrated from corners alone may know its images' size only from those.
constexpr double kCornersBeyondImageShare = 0.05;
constexpr double kSameRateShare = 0.02;

/// A typed lens or a template's is only a guess, from which any real one may differ.
bool wasCalibrated(const RigVersion& version, const Camera& camera) {
  const Origin* origin = version.originOf(cameraValueKey(camera.name, CameraValue::kFocalLength));
  return origin != nullptr && origin->kind != OriginKind::kTemplate &&
         origin->kind != OriginKind::kTyped &&
         camera.provenance[CameraValue::kFocalLength].source != ValueSource::kTyped;
}

/// Says how `other` differs from the rig's lens, if by more than that share and their deviations.
std::optional<std::string> lensMisfit(const RigVersion& version, const Camera& known,
                                      const Camera& other, double share) {
  if (!wasCalibrated(version, known) || !other.lens || known.imageBox() != other.imageBox())
    return std::nullopt;
  const auto margin_px = [&](CameraValue value) {
    return 3.0 * std::hypot(known.provenance[value].deviation.value_or(0.0),
                            other.provenance[value].deviation.value_or(0.0));
  };
  const Lens& lens = known.lens.value();
  const double focal_px = centralFocalPx(lens);
  const double other_px = centralFocalPx(*other.lens);
  if (std::abs(other_px - focal_px) >
      std::max(share * focal_px, margin_px(CameraValue::kFocalLength)))
    return fmt::format("a focal length of {:.0f} px, against {:.0f} px in the rig", other_px,
                       focal_px);
  const double shift_px = std::hypot(other.lens->parameters()[2] - lens.parameters()[2],
                                     other.lens->parameters()[3] - lens.parameters()[3]);
  if (shift_px > std::max(share * known.width, margin_px(CameraValue::kPrincipalPoint)))
    return fmt::format("a lens whose centre is {:.0f} px from the rig's", shift_px);
  return std::nullopt;
}

void compareCamera(const RigVersion& version, const Camera& known, const LogIndex& index,
                   std::size_t stream, std::vector<std::string>& misfits) {
  const Camera& logged = index.rig.cameras[stream];
  const CameraStream& seen = index.cameras[stream];
  if ((seen.has_images || logged.lens) && known.imageBox() != logged.imageBox()) {
    misfits.push_back(fmt::format("Its images for {} are {} x {}, and the rig's are {} x {}.",
                                  known.name, logged.width, logged.height, known.width,
                                  known.height));
  } else if (seen.width > (1.0 + kCornersBeyondImageShare) * known.width ||
             seen.height > (1.0 + kCornersBeyondImageShare) * known.height) {
    misfits.push_back(fmt::format("Its corners for {} lie outside the rig's {} x {} images.",
                                  known.name, known.width, known.height));
  } else if (known.topic.starts_with('/') && logged.topic.starts_with('/') &&
             !sameTopic(known.topic, logged.topic)) {
    misfits.push_back(
        fmt::format("It has no images under {}, the topic of {}.", known.topic, known.name));
  } else if (const std::optional<std::string> lens =
                 lensMisfit(version, known, logged, kOtherLogLensShare)) {
    misfits.push_back(fmt::format("Its own calibration gives {} {}.", known.name, *lens));
  } else if (const double turn =
                 known.body_from_camera.rotation.angularDistance(logged.body_from_camera.rotation);
             wasCalibrated(version, known) && logged.lens && version.rig.body == BodyFrame::kImu &&
             index.rig.body == BodyFrame::kImu && turn > kOtherLogTurnRad) {
    misfits.push_back(
        fmt::format("Its own calibration turns {} by {:.0f} degrees against the rig's.", known.name,
                    turn / kDegree));
  }
}

void compareSensors(const RigVersion& version, const LogIndex& index,
                    std::vector<std::string>& misfits) {
  const Rig& rig = version.rig;
  const std::vector<std::optional<std::size_t>> matches =
      matchCameras(rig.cameras, index.rig.cameras);
  bool identified = true;
  for (std::size_t i = 0; i < matches.size(); ++i) {
    const std::optional<std::size_t>& stream = matches[i];
    if (!stream) continue;
    const Camera& logged = index.rig.cameras[*stream];
    Camera known = rig.cameras[i];
    chooseMode(logged, known);
    compareCamera(version, known, index, *stream, misfits);
    identified =
        identified && ((known.topic.starts_with('/') && sameTopic(known.topic, logged.topic)) ||
                       (misfits.empty() && logged.lens && wasCalibrated(version, known)));
  }
  // Topics and lenses tell a part of the same rig from another rig, but names such as cam0 do not.
  if (!identified && index.cameras.size() != rig.cameras.size())
    misfits.push_back(fmt::format("It has {} camera{}, and the rig has {}.", index.cameras.size(),
                                  index.cameras.size() == 1 ? "" : "s", rig.cameras.size()));
  const Stream* imu = index.find(StreamKind::kImu);
  if (imu != nullptr && imu->name.starts_with('/') && rig.imu && rig.imu->topic.starts_with('/') &&
      std::ranges::none_of(index.streams,
                           [&](const Stream& one) { return sameTopic(one.name, rig.imu->topic); }))
    misfits.push_back(
        fmt::format("Its IMU is {}, and the rig's is {}.", imu->name, rig.imu->topic));
}

/// Compares each camera of another calibration with the rig's. `what` begins a sentence.
std::vector<std::string> compareLenses(const RigVersion& version, const Rig& other,
                                       const char* what) {
  std::vector<std::string> misfits;
  const std::vector<std::optional<std::size_t>> matches =
      matchCameras(other.cameras, version.rig.cameras);
  for (std::size_t i = 0; i < matches.size(); ++i) {
    const std::optional<std::size_t>& match = matches[i];
    if (!match) continue;
    const Camera& known = version.rig.cameras[*match];
    const Camera& camera = other.cameras[i];
    if (wasCalibrated(version, known) && known.imageBox() != camera.imageBox()) {
      misfits.push_back(fmt::format("{} gives {} images of {} x {}, and the rig's are {} x {}.",
                                    what, camera.name, camera.width, camera.height, known.width,
                                    known.height));
    } else if (const std::optional<std::string> lens =
                   lensMisfit(version, known, camera, kOtherResultLensShare)) {
      misfits.push_back(fmt::format("{} gives {} {}.", what, camera.name, *lens));
    }
  }
  return misfits;
}

bool hasRecordingOf(const Project& project, const std::string& device) {
  return std::ranges::count(project.recordings, device, &Recording::device) > 0;
}

void changeRigForLog(Project& project, const Recording& recording, const LogIndex& index,
                     RigChoice choice) {
  const Origin origin{OriginKind::kLog, recording.name()};
  if (choice == RigChoice::kTakeOwn) {
    if (!sameRig(project.rig.rig, index.rig)) project.replaceRig(index.rig, origin);
    return;
  }
  Rig completed = layOver(index.rig, project.rig.rig);
  const Origin* rate = project.rig.originOf(kRateValueKey);
  const Stream* imu = index.find(StreamKind::kImu);
  const bool assumed =
      !completed.states_imu_rate || (rate != nullptr && rate->kind == OriginKind::kAssumed);
  if (assumed && completed.imu && imu != nullptr && !index.cameras.empty()) {
    const double rate_hz =
        index.rig.imu ? index.rig.imu->rate_hz : std::round(10.0 * imu->rateHz()) / 10.0;
    if (std::abs(rate_hz / completed.imu->rate_hz - 1.0) > kSameRateShare)
      completed.imu->rate_hz = std::clamp(rate_hz, kSlowestRateHz, kFastestRateHz);
  }
  project.changeRig(completed, origin);
  if (!recording.calibration.empty() && project.rig.mended_for != recording.id)
    project.rig.mended_for.clear();
}

}  // namespace

std::vector<std::string> findMisfits(const Project& project, const Recording& recording,
                                     const LogIndex& index) {
  std::vector<std::string> misfits;
  const std::string own = calibrationDigestOf(index);
  // The user has already said of such a log that it is of this rig.
  if (!project.rig.devices.contains(deviceDigestOf(index))) {
    compareSensors(project.rig, index, misfits);
    const auto calibrated = [&](const Recording& other) {
      return !other.calibration.empty() && project.rig.devices.contains(other.device);
    };
    // A log may hold only some of the cameras of one before it.
    const auto holds_own = [&](const Recording& other) {
      return other.calibration.find(own) != std::string::npos;
    };
    if (misfits.empty() && !own.empty() && std::ranges::any_of(project.recordings, calibrated) &&
        std::ranges::none_of(project.recordings, holds_own))
      misfits.emplace_back("Its own calibration is not that of the recordings before it.");
  } else if (!index.cameras.empty() && !index.hasImages() &&
             std::ranges::count(project.recordings, recording.signature, &Recording::signature) ==
                 0) {
    // Corners have no size, so the digest of such a log is that of any rig with as many cameras.
    compareSensors(project.rig, index, misfits);
  }
  if (const std::string& mended = project.rig.mended_for;
      !own.empty() && !mended.empty() && mended != recording.id) {
    const Recording* other = project.findRecording(mended);
    misfits.push_back(fmt::format(
        "The rig has a doctor's fix for {}, which would hide this log's own calibration.",
        other != nullptr ? other->name() : "another log"));
  }
  return misfits;
}

std::vector<std::string> findMisfits(const Project& project, const CalibrationRecord& result) {
  if (result.step != CalibrationStep::kCameras || !result.after) return {};
  // A rig that is just this recording's own calibration is of this device, however far off it is.
  const auto is_own = [&](const std::string& id) {
    const Recording* recording = project.findRecording(id);
    return recording != nullptr && !recording->calibration.empty() &&
           recording->name() == project.rig.name;
  };
  if (project.rig.isFromLog() && std::ranges::all_of(result.recordings, is_own)) return {};
  // A camera that the rig lacks is new, and not the next in order.
  Rig known = *result.after;
  std::erase_if(known.cameras,
                [&](const Camera& camera) { return !project.rig.rig.findCamera(camera.name); });
  return compareLenses(project.rig, known, "The result");
}

std::vector<std::string> findMisfits(const Project& project, const Rig& imported) {
  if (project.rig.applied.empty()) return {};
  return compareLenses(project.rig, imported, "It");
}

void takeCalibration(Project& project, const Rig& imported, const std::string& file_name,
                     bool same_rig, const LogIndex* open) {
  const bool placed_here = same_rig && project.rig.rig.body == BodyFrame::kImu &&
                           (project.rig.applied.contains(CalibrationStep::kImu) ||
                            project.rig.applied.contains(CalibrationStep::kFlight));
  // What a file lacks may come from a recorded log, but never from a simulation.
  const bool from_log = !placed_here && open != nullptr && !isSimulatedLocation(open->name);
  const int before = project.rig.number;
  const Rig own = from_log ? open->rig : Rig{};
  project.importRig(imported, placed_here ? Rig(project.rig.rig) : own, file_name);
  if (open != nullptr) project.rig.devices.insert(deviceDigestOf(*open));
  if (!from_log || project.rig.number == before) return;
  const std::vector<RigValue> stated = rigValues(imported);
  for (const RigValue& value : rigValues(project.rig.rig)) {
    const auto origin = project.rig.origins.find(value.key());
    const auto in_file = std::ranges::find(stated, value.key(), &RigValue::key);
    if (origin != project.rig.origins.end() && origin->second == project.rig.change &&
        (in_file == stated.end() || !in_file->sameAs(value)))
      origin->second = {OriginKind::kLog, nameOfLocation(open->name)};
  }
}

std::optional<RigChoice> obviousChoice(const Project& project, const Recording& recording,
                                       const LogIndex& index) {
  if (project.rig.empty()) return RigChoice::kTakeOwn;
  if (!project.holdsWork()) {
    return index.cameras.empty() && !project.rig.rig.cameras.empty() ? RigChoice::kKeep
                                                                     : RigChoice::kTakeOwn;
  }
  const bool own_serves = project.rig.isFromLog() && !calibrationDigestOf(index).empty();
  if (own_serves && hasRecordingOf(project, deviceDigestOf(index))) return RigChoice::kTakeOwn;
  if (!findMisfits(project, recording, index).empty()) return std::nullopt;
  return own_serves ? RigChoice::kTakeOwn : RigChoice::kKeep;
}

Recording identifyRecording(const Project& project, const LogSource& source, const Log& log) {
  const LogIndex& index = log.index();
  const std::string signature = signatureOf(log);
  Recording recording = project.recordingFor(source.location);
  if (recording.signature != signature) {
    const auto moved = std::ranges::find_if(project.recordings, [&](const Recording& other) {
      return other.signature == signature && other.missing();
    });
    if (moved != project.recordings.end()) {
      recording = *moved;
    } else if (!recording.signature.empty()) {
      recording = project.newRecording(source.location);
    }
  }
  recording.replaced = false;
  recording.source = source.absolute();
  recording.signature = signature;
  if (!recording.board) recording.board = targetOfLog(source.location);
  if (recording.roles.empty()) recording.roles = {likelyRole(index, recording.board.has_value())};
  return recording;
}

Findings findReplacedRecording(const Project& project, const Recording& recording) {
  const Recording* earlier = project.recordingAt(recording.source.location);
  if (earlier == nullptr || earlier->id == recording.id || !project.holdsWork()) return {};
  return {
      inputWarning("other_log", {recording.source.location},
                   "this is another log than the one that the project knew here. That one keeps "
                   "its figures and its pins, and is listed as missing")};
}

void takeRecording(ProjectHistory& history, Recording recording, const LogIndex& index,
                   RigChoice choice) {
  recording.device = deviceDigestOf(index);
  recording.calibration = calibrationDigestOf(index);
  const auto list = [&](Project& project) {
    if (const Recording* earlier = project.recordingAt(recording.source.location);
        earlier != nullptr && earlier->id != recording.id) {
      project.findRecording(earlier->id)->replaced = true;
    }
    if (Recording* known = project.findRecording(recording.id)) {
      // Undo may bring back another board or role, but not an older place or signature.
      Recording renewed = recording;
      if (known->signature == recording.signature) {
        renewed.roles = known->roles.empty() ? recording.roles : known->roles;
        if (known->board) renewed.board = known->board;
      }
      *known = std::move(renewed);
      return;
    }
    project.recordings.push_back(recording);
    if (recording.board) project.setBoard(*recording.board, recording.id);
  };
  // Someone who only looks through logs has nothing to undo, and each may be of another device.
  if (Project browsed = history.project(); choice == RigChoice::kTakeOwn && !browsed.holdsWork()) {
    if (!hasRecordingOf(browsed, recording.device)) {
      std::erase_if(browsed.recordings, [](const Recording& other) {
        return other.roles != std::set{RecordingRole::kBaro};
      });
      browsed.rig = {};
      browsed.earlier_rigs.clear();
      browsed.exported.reset();
    }
    changeRigForLog(browsed, recording, index, choice);
    list(browsed);
    history = ProjectHistory(std::move(browsed));
  } else {
    history.record(list);
    history.endEdit();
    history.edit(
        choice == RigChoice::kKeep ? "Complete the rig from the log" : "Take the log's calibration",
        [&](Project& project) { changeRigForLog(project, recording, index, choice); });
    history.endEdit();
  }
  history.record([&, name = history.project().rig.name](Project& project) {
    if (project.rig.name == name) project.rig.devices.insert(recording.device);
  });
}

}  // namespace boresight
