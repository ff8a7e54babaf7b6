#include "workbench/project/project.h"

#include <fmt/core.h>

#include "core/baro/model_file.h"
#include "core/params/params_file.h"
#include "core/rig/overlay.h"
#include "core/rig/rig_file.h"
#include "workbench/project/rig_values.h"

namespace boresight {
namespace {

constexpr WallTime kSittingS = 1800;

/// Undo takes a version back, but not the exports and the figures that name it.
int nextVersionNumber(const Project& project) {
  int highest = project.rig.number;
  for (const auto& earlier : project.earlier_rigs) highest = std::max(highest, earlier->number);
  for (const Recording& recording : project.recordings) {
    if (recording.outcome) highest = std::max(highest, recording.outcome->rig_version);
  }
  return highest + 1;
}

void keepAsEarlier(Project& project, const std::shared_ptr<const RigVersion>& version) {
  std::vector<std::shared_ptr<const RigVersion>>& earlier = project.earlier_rigs;
  std::erase_if(earlier, [&](const auto& other) { return other->number == version->number; });
  earlier.insert(std::ranges::upper_bound(earlier, version->number, {}, &RigVersion::number),
                 version);
}

void addVersion(Project& project, RigVersion next) {
  next.number = nextVersionNumber(project);
  std::vector<std::shared_ptr<const RigVersion>>& earlier = project.earlier_rigs;
  if (!project.rig.empty()) keepAsEarlier(project, std::make_shared<const RigVersion>(project.rig));
  if (earlier.size() > kMostEarlierRigs) {
    // A measured version is the hardest to make again, so those go last.
    const auto spare = std::find_if(earlier.begin(), earlier.end() - kMostEarlierRigs / 2,
                                    [](const auto& old) { return !old->change.isMeasurement(); });
    earlier.erase(spare == earlier.end() - kMostEarlierRigs / 2 ? earlier.begin() : spare);
  }
  project.rig = std::move(next);
}

/// Whether a pin or an export names the present version, which must then stay as it is.
bool isReferredTo(const Project& project) {
  const int number = project.rig.number;
  return (project.exported && project.exported->rig_version == number) ||
         std::ranges::any_of(project.pins,
                             [&](const auto& pin) { return pin->rig.number == number; });
}

bool hasPin(const Project& project, const std::string& recording, const std::string& name) {
  return std::ranges::any_of(project.pinsOf(recording),
                             [&](const auto& pin) { return pin->name == name; });
}

std::string freePinName(const Project& project, const std::string& recording,
                        std::string_view name) {
  std::string checked = checkedName(name, {});
  if (checked.empty()) throw Error({}, "a pin's name is empty", "Name it");
  if (hasPin(project, recording, checked))
    throw Error({}, "a pin of this flight is named " + excerpt(checked), "Choose another name");
  return checked;
}

}  // namespace

std::string checkedName(std::string_view name, const Place& place) {
  if (name.size() > kLongestProjectName)
    throw Error(place, fmt::format("the name is longer than {} bytes", kLongestProjectName),
                "Shorten it");
  return printable(trimmed(name));
}

std::string Project::rigTitle() const {
  if (rig.empty()) return name.empty() ? "none yet" : name + ", not set up yet";
  return fmt::format("{}, version {}", name.empty() ? rig.name : name, rig.number);
}

std::string Project::setupDigest() const {
  return digestOf(formatRig(rig.rig) + formatChangedParams(params) +
                  nameOfLocation(params.learned.model) + nameOfLocation(params.learned.matcher) +
                  (params.baro_model ? formatBaroModel(*params.baro_model) : ""));
}

bool Project::holdsWork() const {
  return !name.empty() || !notes.empty() || !rig.isFromLog() || !results.empty() || !pins.empty() ||
         params.baro_model || !std::ranges::all_of(earlier_rigs, &RigVersion::isFromLog);
}

void Project::changeRig(const Rig& changed, const Origin& origin) {
  if (sameRig(changed, rig.rig)) return;
  RigVersion next = rig.changedTo(changed, origin);
  if (rig.empty()) next.name = origin.kind == OriginKind::kTyped ? "a new rig" : origin.from;
  // Otherwise a log's bit depth would overrule what the user has said.
  if (origin.kind == OriginKind::kTyped && changed.cameras.size() == rig.rig.cameras.size() &&
      !std::ranges::equal(changed.cameras, rig.rig.cameras, {}, &Camera::modality,
                          &Camera::modality))
    next.rig.states_modality = true;
  if (origin.kind == OriginKind::kTyped && rig.change.kind == OriginKind::kTyped &&
      std::abs(origin.when - rig.change.when) < kSittingS && !isReferredTo(*this)) {
    next.change = rig.change;
    rig = std::move(next);
  } else {
    addVersion(*this, std::move(next));
  }
}

void Project::replaceRig(const Rig& other, const Origin& origin) {
  if (sameRig(other, rig.rig) && rig.change.kind == origin.kind && rig.name == origin.from) return;
  RigVersion next = RigVersion().changedTo(other, origin);
  next.name = origin.kind == OriginKind::kTyped ? "a new rig" : origin.from;
  addVersion(*this, std::move(next));
}

void Project::importRig(const Rig& imported, const Rig& own, const std::string& file_name) {
  const bool completes = imported.cameras.empty() || rig.rig.cameras.empty();
  // Another tool's file cannot hold all that the present rig knows of the same cameras.
  const Rig whole = imported.states_modality ? imported : withMasksAndReadouts(imported, rig.rig);
  Rig laid = layOver(completes ? rig.rig : own, whole);
  // Nor does a file of cameras alone undo a noise that was measured or typed.
  if (const Origin* noise = rig.originOf(kNoiseValueKey);
      !imported.imu && rig.rig.imu && noise != nullptr &&
      (noise->kind == OriginKind::kNoiseStep || noise->kind == OriginKind::kTyped)) {
    Imu imu = *rig.rig.imu;
    if (!completes) imu.correction.reset();
    laid.imu = imu;
  }
  const int before = rig.number;
  changeRig(laid, {OriginKind::kImported, file_name});
  if (rig.number == before || imported.cameras.empty()) return;
  rig.name = file_name;
  rig.mended_for.clear();
  // The file may be another device's, so the logs before it are compared with the rig again.
  rig.devices.clear();
}

void Project::markModality(const Camera& camera, Modality modality) {
  Rig marked = rig.rig;
  if (!marked.findCamera(camera.name)) marked.cameras.push_back(camera);
  marked.cameras[marked.cameraNumber(camera.name)].modality = modality;
  marked.states_modality = true;
  changeRig(marked, {});
}

void Project::mendRig(const RigFix& fix, const Recording& recording) {
  Rig mended = rig.rig;
  fix.apply(mended);
  changeRig(mended, {OriginKind::kDoctor, recording.name()});
  rig.mended_for = recording.id;
}

const RigVersion& Project::rigVersion(int number) const {
  if (number == rig.number && !rig.empty()) return rig;
  for (const std::shared_ptr<const RigVersion>& earlier : earlier_rigs) {
    if (earlier->number == number) return *earlier;
  }
  throw Error({}, fmt::format("the rig has no version {}", number),
              "See its versions with 'boresight project show'");
}

void Project::restoreRig(RigVersion version, const std::string& from) {
  if (sameRig(version.rig, rig.rig) && version.applied == rig.applied) return;
  version.change = {OriginKind::kRestored, from};
  if (version.name == rig.name) version.devices = rig.devices;
  addVersion(*this, std::move(version));
}

void Project::replaceParams(Params other) {
  if (!other.baro_model) other.baro_model = params.baro_model;
  params = std::move(other);
}

void Project::setBaroModel(std::shared_ptr<const BaroModel> model) {
  params.baro.enabled = params.baro.enabled || model;
  params.baro_model = std::move(model);
}

std::optional<Target> Project::boardOf(const std::string& recording) const {
  if (const Recording* found = findRecording(recording); found != nullptr && found->board)
    return found->board;
  return boards.empty() ? std::nullopt : std::optional(boards.front());
}

Target Project::boardOfType(TargetType type) const {
  const auto found = std::ranges::find(boards, type, &Target::type);
  if (found != boards.end()) return *found;
  return boards.empty() || boards.front() == usualTarget(boards.front().type)
             ? usualTarget(type)
             : withTargetType(boards.front(), type);
}

void Project::setBoard(const Target& board, const std::string& recording) {
  std::erase_if(boards, [type = board.type](const Target& other) { return other.type == type; });
  boards.insert(boards.begin(), board);
  if (Recording* found = findRecording(recording)) found->board = board;
}

std::vector<std::string> Project::correctBoard(const Target& wrong, const Target& board) {
  std::vector<std::string> names;
  for (Recording& recording : recordings) {
    if (!recording.board || formatTarget(*recording.board) != formatTarget(wrong)) continue;
    recording.board = board;
    names.push_back(recording.name());
  }
  return names;
}

const Recording* Project::findRecording(const std::string& id) const {
  const auto found = std::ranges::find(recordings, id, &Recording::id);
  return found == recordings.end() ? nullptr : &*found;
}

Recording* Project::findRecording(const std::string& id) {
  const auto found = std::ranges::find(recordings, id, &Recording::id);
  return found == recordings.end() ? nullptr : &*found;
}

const Recording* Project::recordingAt(const std::string& location) const {
  const std::string whole = absoluteLocation(location);
  const auto found = std::ranges::find_if(recordings, [&](const Recording& recording) {
    std::error_code missing;
    return !recording.replaced &&
           (recording.source.location == whole ||
            std::filesystem::equivalent(recording.source.location, whole, missing));
  });
  return found == recordings.end() ? nullptr : &*found;
}

Recording Project::recordingFor(const std::string& location) const {
  const Recording* known = recordingAt(location);
  return known != nullptr ? *known : newRecording(location);
}

Recording Project::newRecording(const std::string& location) const {
  const std::string whole = absoluteLocation(location);
  return {freeName(digestOf(whole).substr(0, 8),
                   [this](const std::string& id) { return findRecording(id) != nullptr; }),
          {whole}};
}

void Project::moveRecording(const std::string& id, const LogSource& source) {
  if (Recording* recording = findRecording(id)) {
    recording->source = source;
    recording->replaced = false;
  }
}

void Project::forgetRecording(const std::string& id) {
  std::erase_if(pins, [&](const auto& pin) { return pin->recording == id; });
  if (view.recording == id) view = {view.page, {}};
  std::erase_if(recordings,
                [gone = id](const Recording& recording) { return recording.id == gone; });
}

std::vector<Recording> Project::baroFlights() const {
  std::vector<Recording> flights;
  std::ranges::copy_if(recordings, std::back_inserter(flights), [](const Recording& recording) {
    return recording.roles.contains(RecordingRole::kBaro);
  });
  return flights;
}

void Project::setBaroFlights(std::span<const Recording> flights) {
  for (const Recording& old : baroFlights()) {
    if (std::ranges::count(flights, old.id, &Recording::id) > 0) continue;
    findRecording(old.id)->roles.erase(RecordingRole::kBaro);
    if (old.roles.size() == 1 && old.id != view.recording && pinsOf(old.id).empty())
      forgetRecording(old.id);
  }
  for (const Recording& listed : flights) {
    const Recording* known = findRecording(listed.id);
    Recording flight = known != nullptr ? *known : listed;
    flight.roles.insert(RecordingRole::kBaro);
    std::erase_if(recordings, [&](const Recording& other) { return other.id == flight.id; });
    recordings.push_back(std::move(flight));
  }
}

std::vector<std::shared_ptr<const Pin>> Project::pinsOf(const std::string& recording) const {
  std::vector<std::shared_ptr<const Pin>> found;
  std::ranges::copy_if(pins, std::back_inserter(found),
                       [&](const auto& pin) { return pin->recording == recording; });
  return found;
}

void Project::pin(const std::string& recording, const FlightOutcome& outcome,
                  std::string pin_name) {
  if (pinsOf(recording).size() >= kMostPinsOfAFlight)
    throw Error({}, fmt::format("this flight has {} pins", kMostPinsOfAFlight), "Let one go");
  for (char letter = 'A'; pin_name.empty(); ++letter) {
    if (!hasPin(*this, recording, {letter})) pin_name = {letter};
  }
  pins.push_back(std::make_shared<const Pin>(
      Pin{freePinName(*this, recording, pin_name), recording, rig, params, outcome}));
}

void Project::renamePin(const Pin& which, const std::string& pin_name) {
  if (trimmed(pin_name) == which.name) return;
  Pin renamed = which;
  renamed.name = freePinName(*this, which.recording, pin_name);
  const auto found = std::ranges::find(pins, &which, &std::shared_ptr<const Pin>::get);
  if (found != pins.end()) *found = std::make_shared<const Pin>(std::move(renamed));
}

void Project::unpin(const Pin& which) {
  std::erase_if(pins, [gone = &which](const auto& pin) { return pin.get() == gone; });
}

void Project::restorePin(const Pin& which) {
  restoreRig(which.rig, "the pin " + which.name);
  params = which.params;
}

void Project::noteExport(const std::filesystem::path& folder) {
  exported = {wallTimeNow(), absoluteLocation(folder), setupDigest(), rig.number};
}

void Project::takeExport(const OnboardExport& noted,
                         const std::shared_ptr<const RigVersion>& flown) {
  exported = noted;
  if (rig.number == flown->number && sameRig(rig.rig, flown->rig)) return;
  keepAsEarlier(*this, flown);
  if (rig.number == flown->number) rig.number = nextVersionNumber(*this);
}

}  // namespace boresight
