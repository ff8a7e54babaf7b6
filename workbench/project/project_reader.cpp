#include <fmt/core.h>

#include "core/baro/model_file.h"
#include "core/params/params_file.h"
#include "core/rig/rig_file.h"
#include "core/text/files.h"
#include "io/output/result_folder.h"
#include "workbench/project/project_file.h"
#include "workbench/project/rig_values.h"

namespace boresight {
namespace {

namespace fs = std::filesystem;

constexpr std::uintmax_t kLargestPart = 1U << 28U;
constexpr int kLargestCount = 2'000'000'000;
constexpr EnumNames<bool, 2> kTruthNames{{"false", "true"}};

std::string textAt(const YamlValue& map, const char* key) {
  const std::optional<YamlValue> value = map.find(key);
  return value && !value->isEmpty() ? value->text() : "";
}

std::vector<YamlValue> itemsAt(const YamlValue& map, const char* key) {
  const std::optional<YamlValue> list = map.find(key);
  return list && !list->isEmpty() ? list->items() : std::vector<YamlValue>{};
}

std::vector<YamlValue> entriesAt(const YamlValue& map, const char* key) {
  const std::optional<YamlValue> inner = map.find(key);
  return inner ? inner->entries() : std::vector<YamlValue>{};
}

std::vector<std::string> textsAt(const YamlValue& map, const char* key) {
  std::vector<std::string> texts;
  for (const YamlValue& item : itemsAt(map, key)) texts.push_back(item.text());
  return texts;
}

int countAt(const YamlValue& map, const char* key) { return map.at(key).integer(0, kLargestCount); }

WallTime readWhen(const YamlValue& map) {
  const YamlValue when = map.at("when");
  const std::optional<Nanoseconds> time = parseDate(when.text());
  if (!time)
    when.fail("when is " + excerpt(when.text()) + ", not a time",
              "Write it as 2024-05-01T12:30:00Z");
  return *time / kSecond;
}

Origin readOrigin(const YamlValue& map) {
  map.allowOnly({"kind", "when", "from", "of"});
  return {map.at("kind").choice(kOriginKindNames), textAt(map, "from"), readWhen(map)};
}

std::string readNotes(const YamlValue& root) {
  const std::optional<YamlValue> value = root.find("notes");
  if (!value || value->isEmpty()) return {};
  std::string notes;
  for (const YamlValue& line : value->isList() ? value->items() : std::vector{*value})
    notes += (line.isEmpty() ? "" : line.text()) + '\n';
  if (!notes.empty()) notes.pop_back();
  return notes;
}

RigVersion readVersion(const YamlValue& root) {
  RigVersion version;
  const Rig rig = root.find("rig") ? readRig(root.at("rig")) : Rig{};
  const std::optional<YamlValue> map = root.find("rig_version");
  if (!map) {
    version = version.changedTo(rig, {});
    version.number = version.empty() ? 0 : 1;
    version.name = "a typed rig";
    return version;
  }
  map->allowOnly(
      {"number", "name", "change", "modality", "devices", "mended_for", "applied", "sources"});
  version.rig = rig;
  version.rig.states_modality = textAt(*map, "modality") != "from_log";
  version.number = countAt(*map, "number");
  version.name = textAt(*map, "name");
  version.change = readOrigin(map->at("change"));
  version.mended_for = textAt(*map, "mended_for");
  for (const std::string& device : textsAt(*map, "devices")) version.devices.insert(device);
  if (const std::optional<YamlValue> applied = map->find("applied"))
    applied->allowOnly(kCalibrationStepNames.all());
  for (const YamlValue& entry : entriesAt(*map, "applied"))
    version.applied[kCalibrationStepNames.find(entry.key()).value()] = {entry.at("result").text(),
                                                                        entry.at("digest").text()};
  const std::vector<YamlValue> sources = entriesAt(*map, "sources");
  for (const RigValue& value : rigValues(rig)) {
    if (!value.stated) continue;
    // A value that was edited in the file is no longer the one that was measured.
    const auto source = std::ranges::find(sources, value.key(), &YamlValue::key);
    const bool holds = source != sources.end() && textAt(*source, "of") == value.checksum();
    version.origins[value.key()] = holds ? readOrigin(*source) : Origin();
  }
  return version;
}

FlightOutcome readOutcome(const YamlValue& map) {
  map.allowOnly({"when", "rig_version", "settings", "part", "setup", "simulated", "frames", "poses",
                 "reference", "error_m", "errors", "warnings"});
  const std::optional<YamlValue> error = map.find("error_m");
  return {readWhen(map),
          textAt(map, "setup"),
          countAt(map, "rig_version"),
          textAt(map, "settings"),
          textAt(map, "part"),
          map.at("simulated").choice(kTruthNames),
          countAt(map, "frames"),
          countAt(map, "poses"),
          map.at("reference").choice(kReferenceNames),
          error ? std::optional(error->number()) : std::nullopt,
          {countAt(map, "errors"), countAt(map, "warnings")}};
}

/// A name that stays inside the project's folder, since parts are read and removed by it.
fs::path partName(const YamlValue& value) {
  const fs::path name = value.text();
  if (name.empty() || name.is_absolute() || std::ranges::count(name, "..") > 0)
    value.fail(excerpt(value.text()) + " is not a name inside the project's folder",
               "Restore the line from a copy");
  return name;
}

class ProjectReader {
 public:
  ProjectReader(const fs::path& file, Findings& notices)
      : file_(weakly_canonical(absolute(file))), notices_(&notices) {}

  Project read(const YamlValue& root) {
    if (!root.isMap() || !root.find("format"))
      root.fail("this is not a project",
                "Name a file that 'boresight project new' or the window has saved");
    root.checkFormat(kProjectFormat, kProjectVersion);
    root.allowOnly({"format", "version", "name", "notes", "folder", "view", "recordings", "boards",
                    "results", "pins", "export", "earlier_rigs", "rig", "rig_version", "baro_model",
                    "params", "end"});
    // Most keys may be left out, so a file that was cut off would otherwise read as a whole one.
    if (root.find("folder") && !root.find("end"))
      throw Error(inFile(file_),
                  "the file is cut off, since its last line, 'end: true', is missing",
                  "Restore it from a copy, or add that line to open what is left");
    stated_folder_ = file_.parent_path() / textAt(root, "folder");
    Project project;
    project.name = checkedName(textAt(root, "name"), root.place());
    project.notes = readNotes(root);
    project.rig = readVersion(root);
    project.params = settings(root);
    for (const YamlValue& board : itemsAt(root, "boards"))
      project.boards.push_back(readTarget(board));
    for (const YamlValue& map : itemsAt(root, "recordings")) {
      Recording one = recording(map);
      if (one.id.empty()) one.id = project.recordingFor(one.source.location).id;
      if (project.findRecording(one.id) != nullptr)
        map.fail("this recording is listed twice", "Remove one of them");
      project.recordings.push_back(std::move(one));
    }
    readParts(root, "earlier_rigs", "an earlier version of the rig", project.earlier_rigs,
              [this](const YamlValue& name) { return readVersion(loadPart(name)); });
    readParts(root, "results", "a calibration's result", project.results,
              [this](const YamlValue& map) { return result(map); });
    readParts(root, "pins", "a pin", project.pins,
              [this](const YamlValue& map) { return pin(map); });
    if (const std::optional<YamlValue> map = root.find("export")) {
      map->allowOnly({"when", "rig_version", "setup", "path", "last_seen"});
      project.exported = {readWhen(*map), location(*map), textAt(*map, "setup"),
                          countAt(*map, "rig_version")};
    }
    if (const std::optional<YamlValue> map = root.find("view")) {
      map->allowOnly({"page", "recording", "playhead_s"});
      project.view = {textAt(*map, "page"), textAt(*map, "recording"),
                      map->at("playhead_s").number()};
    }
    return project;
  }

 private:
  template <typename Part, typename Read>
  void readParts(const YamlValue& root, const char* key, const char* what,
                 std::vector<std::shared_ptr<const Part>>& parts, const Read& read_one) {
    for (const YamlValue& item : itemsAt(root, key)) {
      try {
        parts.push_back(std::make_shared<const Part>(read_one(item)));
      } catch (const Error& error) {
        addOrCount(*notices_, inputWarning(fmt::format("unread_{}", key), inFile(file_),
                                           fmt::format("{} is left out. {}", what, error.what())));
      }
    }
  }

  /// A file that was renamed or copied still finds its parts in the folder that it names, and a
  /// copy that is kept in that folder finds them beside it.
  [[nodiscard]] fs::path findPart(const fs::path& name) const {
    for (const fs::path& folder : {folderOfProject(file_), stated_folder_, file_.parent_path()}) {
      if (isThere(folder / name)) return folder / name;
    }
    throw Error(inFile(folderOfProject(file_) / name), "no such file",
                "Copy the project's folder along with its file");
  }

  [[nodiscard]] YamlValue loadPart(const YamlValue& name) const {
    const YamlValue root = YamlValue::load(findPart(partName(name)));
    root.checkFormat(fmt::format("{}-part", kProjectFormat), kProjectVersion);
    std::ignore = root.at("rig_version");
    return root;
  }

  [[nodiscard]] std::string location(const YamlValue& map) const {
    std::string path = map.at("path").text();
    if (isSimulatedLocation(path)) return path;
    const std::string near = absoluteLocation(file_.parent_path() / path);
    const std::string last_seen = textAt(map, "last_seen");
    return isThere(near) || last_seen.empty() ? near
                                              : absoluteLocation(file_.parent_path() / last_seen);
  }

  /// A model that is named twice is loaded once, since models are compared by their addresses.
  std::shared_ptr<const BaroModel> model(const YamlValue& map) {
    const std::optional<YamlValue> name = map.find("baro_model");
    if (!name) return nullptr;
    std::shared_ptr<const BaroModel>& known = models_[name->text()];
    if (!known) known = loadBaroModel(findPart(partName(*name)));
    return known;
  }

  Params settings(const YamlValue& root) {
    Params params = root.find("params") ? readParams(root.at("params")) : Params{};
    params.baro_model = model(root);
    return params;
  }

  [[nodiscard]] Recording recording(const YamlValue& map) const {
    map.allowOnly({"path", "last_seen", "with", "streams", "roles", "reference", "id", "signature",
                   "device", "calibration", "board", "outcome", "doctor", "replaced"});
    Recording one{textAt(map, "id"), {location(map), {}, textsAt(map, "streams")}};
    for (const YamlValue& other : itemsAt(map, "with")) one.source.with.push_back(location(other));
    for (const YamlValue& role : itemsAt(map, "roles"))
      one.roles.insert(role.choice(kRecordingRoleNames));
    if (const std::optional<YamlValue> kind = map.find("reference"))
      one.reference = kind->choice(kReferenceNames);
    if (const std::optional<YamlValue> board = map.find("board")) one.board = readTarget(*board);
    one.replaced = map.find("replaced") && map.at("replaced").choice(kTruthNames);
    one.signature = textAt(map, "signature");
    one.device = textAt(map, "device");
    one.calibration = textAt(map, "calibration");
    if (const std::optional<YamlValue> outcome = map.find("outcome"))
      one.outcome = readOutcome(*outcome);
    if (const std::optional<YamlValue> doctor = map.find("doctor"))
      one.doctor = {textAt(*doctor, "rig"),
                    {countAt(*doctor, "errors"), countAt(*doctor, "warnings")},
                    doctor->at("whole").choice(kTruthNames),
                    textsAt(*doctor, "faults")};
    return one;
  }

  CalibrationRecord result(const YamlValue& map) {
    map.allowOnly({"id", "step", "when", "verdict", "headline", "from", "recordings", "products",
                   "baro_model", "board"});
    CalibrationRecord one;
    one.id = partName(map.at("id"));
    one.step = map.at("step").choice(kCalibrationStepNames);
    one.when = readWhen(map);
    one.verdict = map.at("verdict").choice(kVerdictNames);
    one.headline = textAt(map, "headline");
    one.from = textAt(map, "from");
    one.recordings = textsAt(map, "recordings");
    if (const std::optional<YamlValue> board = map.find("board")) one.board = readTarget(*board);
    one.model = model(map);
    const auto path = [&](const fs::path& name) { return findPart(folderOfResult(one.id) / name); };
    one.before = readRig(YamlValue::load(path(kRigBeforeFile)));
    one.sections = readBytes(path(kSectionsFile), kLargestPart);
    one.files = {{},
                 readBytes(path(kReportFile), kLargestPart),
                 readBytes(path(kSummaryFile), kLargestPart)};
    for (const YamlValue& product : itemsAt(map, "products")) {
      const fs::path name = partName(product);
      one.files.products.push_back({name, readBytes(path(name), kLargestPart)});
      if (name != "rig.yaml" || one.step == CalibrationStep::kBaro) continue;
      one.after = readRig(YamlValue::load(path(name)));
      if (one.step != CalibrationStep::kCameras && !one.after->imu)
        throw Error(inFile(path(name)), "the rig has no IMU", "Restore it from a copy");
    }
    return one;
  }

  Pin pin(const YamlValue& map) {
    map.allowOnly({"name", "recording", "file", "outcome"});
    const YamlValue setup = loadPart(map.at("file"));
    return {map.at("name").text(), map.at("recording").text(), readVersion(setup), settings(setup),
            readOutcome(map.at("outcome"))};
  }

  fs::path file_;
  fs::path stated_folder_;
  Findings* notices_;
  std::map<std::string, std::shared_ptr<const BaroModel>> models_;
};

}  // namespace

bool isProjectFile(const fs::path& file) {
  std::error_code error;
  if (!is_regular_file(file, error)) return file.extension() == kProjectExtension;
  try {
    return file.extension() == kProjectExtension || kindOfFile(file) == FileKind::kProject;
  } catch (const Error&) {
    return false;
  }
}

Project readProject(const fs::path& file, Findings& notices) {
  const YamlValue root = YamlValue::load(absolute(file));
  return ProjectReader(file, notices).read(root);
}

}  // namespace boresight
