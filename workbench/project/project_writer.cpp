#include <sstream>

#include <fmt/format.h>

#include "core/baro/model_file.h"
#include "core/params/declarations.h"
#include "core/params/params_file.h"
#include "core/rig/rig_file.h"
#include "io/output/result_folder.h"
#include "workbench/project/project_file.h"
#include "workbench/project/rig_values.h"

namespace boresight {
namespace {

namespace fs = std::filesystem;

std::string indented(const std::string& text) {
  std::string result;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) result += fmt::format("  {}\n", line);
  return result;
}

/// A key with lines below it; nothing if there are none.
std::string block(const char* key, const std::string& lines) {
  return lines.empty() ? "" : fmt::format("{}:\n{}", key, indented(lines));
}

std::string listItem(const std::string& lines) { return '-' + indented(lines).substr(1); }

/// The YAML reader counts open brackets wherever they stand, so those without a partner are
/// escaped.
std::string userText(const std::string& text) {
  std::string quoted = yamlString(text);
  const auto count = [&](char c) { return std::ranges::count(text, c); };
  if (count('[') + count('{') <= count(']') + count('}') && count('[') + count('{') < 16)
    return quoted;
  std::string escaped;
  for (const char c : quoted)
    escaped += c == '[' || c == '{' ? fmt::format("\\x{:02X}", +c) : std::string(1, c);
  return escaped;
}

/// A key with a text; nothing if that is empty.
std::string field(const char* key, const std::string& text) {
  return text.empty() ? "" : fmt::format("{}: {}\n", key, userText(text));
}

template <typename Texts>
std::string listField(const char* key, const Texts& texts) {
  std::vector<std::string> quoted;
  std::ranges::transform(texts, std::back_inserter(quoted), userText);
  return quoted.empty() ? "" : fmt::format("{}: [{}]\n", key, joinNames(quoted));
}

std::string formatNotes(const std::string& notes) {
  std::string lines;
  for (std::size_t start = 0; !notes.empty() && start <= notes.size();) {
    const std::size_t end = std::min(notes.find('\n', start), notes.size());
    lines += fmt::format("- {}\n", userText(notes.substr(start, end - start)));
    start = end + 1;
  }
  return block("notes", lines);
}

std::string formatOrigin(const Origin& origin) {
  return fmt::format("kind: {}, when: {}{}", kOriginKindNames[origin.kind], formatUtc(origin.when),
                     origin.from.empty() ? "" : ", from: " + userText(origin.from));
}

/// The keys `rig` and `rig_version`.
std::string formatVersion(const RigVersion& version) {
  std::string applied;
  for (const auto& [step, result] : version.applied)
    applied += fmt::format("{}: {{result: {}, digest: \"{}\"}}\n", kCalibrationStepNames[step],
                           userText(result.id), result.digest);
  std::string sources;
  for (const RigValue& value : rigValues(version.rig)) {
    if (const Origin* origin = version.originOf(value.key()))
      sources += fmt::format("{}: {{{}, of: \"{}\"}}\n", userText(value.key()),
                             formatOrigin(*origin), value.checksum());
  }
  return block("rig", formatRig(version.rig)) +
         block("rig_version",
               fmt::format("number: {}\n", version.number) + field("name", version.name) +
                   fmt::format("change: {{{}}}\n", formatOrigin(version.change)) +
                   (version.rig.states_modality ? "" : "modality: from_log\n") +
                   listField("devices", version.devices) + field("mended_for", version.mended_for) +
                   block("applied", applied) + block("sources", sources));
}

std::string formatOutcome(const FlightOutcome& outcome) {
  return block(
      "outcome",
      fmt::format("when: {}\nrig_version: {}\n", formatUtc(outcome.when), outcome.rig_version) +
          field("settings", outcome.settings) + field("part", outcome.part) +
          field("setup", outcome.setup) +
          fmt::format("simulated: {}\nframes: {}\nposes: {}\nreference: {}\n", outcome.simulated,
                      outcome.frames, outcome.poses, kReferenceNames[outcome.reference]) +
          (outcome.error_m ? fmt::format("error_m: {}\n", formatReal(*outcome.error_m)) : "") +
          fmt::format("errors: {}\nwarnings: {}\n", outcome.events.errors,
                      outcome.events.warnings));
}

class ProjectWriter {
 public:
  explicit ProjectWriter(const fs::path& file)
      : home_(weakly_canonical(absolute(file)).parent_path()),
        folder_(folderOfProject(file).filename()) {}

  ProjectFiles write(const Project& project) && {
    std::string text =
        fmt::format("format: {}\nversion: {}\n", kProjectFormat, kProjectVersion) +
        field("folder", folder_) + field("name", project.name) + formatNotes(project.notes) +
        block("view", field("page", project.view.page) +
                          field("recording", project.view.recording) +
                          fmt::format("playhead_s: {}\n", formatReal(project.view.playhead_s)));
    const auto add_list = [&](const char* key, const auto& items, const auto& format) {
      std::string lines;
      for (const auto& item : items) lines += listItem(format(item));
      text += block(key, lines);
    };
    add_list("recordings", project.recordings,
             [this](const Recording& one) { return recording(one); });
    add_list("boards", project.boards, formatTarget);
    add_list("results", project.results, [this](const auto& one) { return result(*one); });
    add_list("pins", project.pins, [this](const auto& one) { return pin(*one); });
    if (const std::optional<OnboardExport>& exported = project.exported) {
      text += block("export", fmt::format("when: {}\nrig_version: {}\n", formatUtc(exported->when),
                                          exported->rig_version) +
                                  field("setup", exported->setup) + location(exported->folder));
    }
    add_list("earlier_rigs", project.earlier_rigs, [this](const auto& one) {
      return userText(addPart(fmt::format("rigs/version-{}", one->number), formatVersion(*one)));
    });
    text += formatVersion(project.rig) + settings(project.params, home_) + "end: true\n";
    return {std::move(text), std::move(parts_)};
  }

 private:
  /// Adds a YAML file whose name ends in its digest, and returns that name.
  std::string addPart(const std::string& stem, std::string text) {
    if (!text.starts_with("format:"))
      text.insert(0,
                  fmt::format("format: {}-part\nversion: {}\n", kProjectFormat, kProjectVersion));
    const std::string name = fmt::format("{}-{}.yaml", stem, digestOf(text).substr(0, 8));
    parts_.emplace(name, std::move(text));
    return name;
  }

  /// A path that shares no more than the root with the project is on another disk or far away.
  [[nodiscard]] fs::path fromHome(const fs::path& path) const {
    const auto shared = std::distance(home_.begin(), std::ranges::mismatch(home_, path).in1);
    return shared > 1 ? path.lexically_relative(home_) : path;
  }

  /// The absolute path serves if the project has moved without the log.
  [[nodiscard]] std::string location(const std::string& whole) const {
    if (isSimulatedLocation(whole)) return field("path", whole);
    const std::string near = fromHome(whole);
    return field("path", isSimulatedLocation(near) ? "./" + near : near) +
           field("last_seen", near == whole ? "" : whole);
  }

  std::string model(const std::shared_ptr<const BaroModel>& model) {
    if (!model) return {};
    const auto [known, is_new] = models_.try_emplace(model.get());
    if (is_new) known->second = addPart("models/baro", formatBaroModel(*model));
    return field("baro_model", known->second);
  }

  /// The keys `params` and `baro_model`, for a file in `folder`.
  std::string settings(Params params, const fs::path& folder) {
    for (const FileParam& file : fileParams()) {
      std::string& path = params.learned.*file.path;
      if (!path.empty() && std::ranges::mismatch(home_, fs::path(path)).in1 == home_.end())
        path = fs::path(path).lexically_relative(folder);
    }
    return model(params.baro_model) + block("params", formatParams(params));
  }

  [[nodiscard]] std::string recording(const Recording& one) const {
    std::string others;
    for (const std::string& other : one.source.with) others += listItem(location(other));
    std::vector<std::string> roles;
    roles.reserve(one.roles.size());
    for (const RecordingRole role : one.roles) roles.push_back(kRecordingRoleNames[role]);
    std::string text = location(one.source.location) + block("with", others) +
                       listField("streams", one.source.streams) +
                       fmt::format("roles: [{}]\nreference: {}\n", joinNames(roles),
                                   kReferenceNames[one.reference]) +
                       field("id", one.id) + field("signature", one.signature) +
                       field("device", one.device) + field("calibration", one.calibration);
    if (one.replaced) text += "replaced: true\n";
    if (one.board) text += block("board", formatTarget(*one.board));
    if (one.outcome) text += formatOutcome(*one.outcome);
    if (const std::optional<DoctorOutcome>& doctor = one.doctor)
      text += block("doctor",
                    fmt::format("rig: \"{}\"\nerrors: {}\nwarnings: {}\nwhole: {}\n", doctor->rig,
                                doctor->findings.errors, doctor->findings.warnings, doctor->whole) +
                        listField("faults", doctor->faults));
    return text;
  }

  std::string result(const CalibrationRecord& one) {
    const fs::path folder = folderOfResult(one.id);
    std::vector<std::string> products;
    for (const ExportFile& file : one.files.products) {
      products.push_back(file.name);
      parts_.emplace(folder / file.name, file.text);
    }
    parts_.emplace(folder / kReportFile, one.files.report);
    parts_.emplace(folder / kSummaryFile, one.files.summary);
    parts_.emplace(folder / kSectionsFile, one.sections);
    parts_.emplace(folder / kRigBeforeFile, formatRig(one.before));
    return field("id", one.id) +
           fmt::format("step: {}\nwhen: {}\nverdict: {}\n", kCalibrationStepNames[one.step],
                       formatUtc(one.when), kVerdictNames[one.verdict]) +
           field("headline", one.headline) + field("from", one.from) +
           listField("recordings", one.recordings) + listField("products", products) +
           model(one.model) + (one.board ? block("board", formatTarget(*one.board)) : "");
  }

  std::string pin(const Pin& one) {
    const std::string setup =
        formatVersion(one.rig) + settings(one.params, home_ / folder_ / "pins");
    return field("name", one.name) + field("recording", one.recording) +
           field("file", addPart("pins/pin", setup)) + formatOutcome(one.outcome);
  }

  fs::path home_;
  std::string folder_;
  std::map<fs::path, std::string> parts_;
  std::map<const BaroModel*, std::string> models_;
};

}  // namespace

fs::path folderOfProject(const fs::path& file) {
  return file.parent_path() /
         ((file.extension() == kProjectExtension ? file.stem() : file.filename()).string() +
          std::string(kProjectFolderSuffix));
}

fs::path folderOfResult(const std::string& id) { return fs::path("results") / id; }

ProjectFiles formatProject(const Project& project, const fs::path& file) {
  return ProjectWriter(file).write(project);
}

}  // namespace boresight
