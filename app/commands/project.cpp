#include <ranges>

#include <fmt/core.h>

#include "app/commands/command_project.h"
#include "workbench/project/checklist.h"
#include "workbench/project/moved_logs.h"
#include "workbench/project/project_tables.h"
#include "workbench/project/results.h"
#include "workbench/project/rig_fit.h"
#include "workbench/project/rig_values.h"

namespace boresight {
namespace {

struct ProjectOptions {
  FlightOptions flight;
  KeepOptions keep{.keep = true};
  std::optional<std::string> name;
  std::optional<std::string> notes;
  std::string recording;
  std::string new_location;
  std::string result;
  std::string pin;
  std::string role;
  std::vector<int> versions;
  bool sources = false;
};

std::string describeProject(const Project& project, bool with_sources) {
  std::string text = "Rig: " + project.rigTitle() + "\n\n";
  Table steps{{"Step", "State", ""}, {}};
  for (const StepStatus& status : checklistOf(project))
    steps.rows.push_back(
        {kSetupStepTitles[status.step], kStepMarkNames[status.mark], status.detail});
  for (const Table& table :
       {steps, recordingsTable(project), resultsTable(project), pinsTable(project),
        versionsTable(project), with_sources ? sourcesTable(project.rig) : Table()}) {
    if (!table.rows.empty()) text += formatTable(table, Align::kLeft) + '\n';
  }
  if (std::ranges::any_of(project.recordings, &Recording::missing))
    text += "'boresight project locate' looks for the missing recordings.\n";
  return project.notes.empty() ? text : text + "Notes:\n" + project.notes + '\n';
}

void showProject(const Project& project, bool with_sources, Console& console) {
  console.result(toJson(project), describeProject(project, with_sources));
}

/// Loads the project, makes the change, saves it and shows it.
void changeProject(const ProjectOptions& options, Console& console,
                   const std::function<void(Project&, const CommandProject&)>& change,
                   bool opens_log = false) {
  CommandProject opened(options.flight, options.keep, console);
  if (opens_log) std::ignore = opened.openLog();
  Project changed = opened.project();
  change(changed, opened);
  opened.keep([&](Project& stored) { stored = changed; });
  showProject(changed, false, console);
}

void setTexts(const ProjectOptions& options, Project& project) {
  if (options.name) project.name = checkedName(*options.name, {"--name"});
  if (options.notes && options.notes->size() > kLongestNotes)
    throw Error({"--notes"}, fmt::format("they are longer than {} bytes", kLongestNotes),
                "Shorten them");
  project.notes = options.notes.value_or(project.notes);
}

/// A board of the same type with other numbers is a correction, as it is in the window.
void setProject(const ProjectOptions& options, Project& project, const CommandProject& opened) {
  setTexts(options, project);
  const std::optional<Target> before = opened.stored().boardOf({});
  const std::optional<Target> board = project.boardOf({});
  if (!before || !board || board->type != before->type || *board == *before) return;
  if (const std::vector<std::string> names = project.correctBoard(*before, *board); !names.empty())
    opened.console().note(fmt::format(
        "The board of {} is now the {}. To give one recording another, use 'project add' with "
        "--target.",
        joinNames(names), board->titleWithSizes()));
}

void newProject(const ProjectOptions& options, Console& console) {
  std::filesystem::path file = options.flight.project;
  if (!file.has_filename() || file.filename() == "." || file.filename() == "..")
    throw Error(inFile(file), "this names a folder, and a project is a file",
                "Name one in it, such as " + (file / "quad").string());
  if (file.extension() != kProjectExtension) file += kProjectExtension;
  Project project;
  project.name = checkedName(file.stem().string(), {"FILE"});
  setTexts(options, project);
  Findings notices;
  options.flight.layOver(project, notices);
  console.warn(notices);
  ProjectStore(file).save(project);
  console.note("Saved the project " + file.string());
  showProject(project, false, console);
}

/// A recording by its id, its path, or a name that only one has.
const Recording& recordingNamed(const Project& project, const std::string& name) {
  if (const Recording* found = project.findRecording(name)) return *found;
  if (const Recording* found = project.recordingAt(name)) return *found;
  const auto count = std::ranges::count(project.recordings, name, &Recording::name);
  if (count == 1) return *std::ranges::find(project.recordings, name, &Recording::name);
  throw Error(
      {name},
      count == 0 ? "the project has no such recording" : "several recordings have this name",
      "Give its path or its id as 'boresight project show --json' lists it");
}

std::shared_ptr<const Pin> pinNamed(const Project& project, const ProjectOptions& options) {
  std::vector<std::shared_ptr<const Pin>> pins =
      options.recording.empty() ? project.pins
                                : project.pinsOf(recordingNamed(project, options.recording).id);
  std::erase_if(pins, [&](const auto& pin) { return pin->name != options.pin; });
  if (pins.size() == 1) return pins.front();
  throw Error(
      {"--pin"},
      (pins.empty() ? "no pin is named " : "several flights have a pin named ") +
          excerpt(options.pin),
      pins.empty() ? "See the pins with 'boresight project show'" : "Name the flight with --log");
}

/// A result by its id, or the newest of a step.
std::shared_ptr<const CalibrationRecord> resultNamed(const Project& project,
                                                     const std::string& name) {
  const auto newest_first = std::views::reverse(project.results);
  const auto found = std::ranges::find_if(newest_first, [&](const auto& result) {
    return result->id == name || kCalibrationStepNames[result->step] == name;
  });
  if (found != newest_first.end()) return *found;
  throw Error({name}, "the project has no such result",
              "See the results with 'boresight project show'");
}

void addRecording(const ProjectOptions& options, Project& project, const CommandProject& opened) {
  Recording& recording = *project.findRecording(opened.recordings().front().id);
  if (const std::optional<RecordingRole> role = kRecordingRoleNames.find(options.role))
    recording.roles = {*role};
}

void locateRecordings(const ProjectOptions& options, Project& project,
                      const CommandProject& opened) {
  const std::string id =
      options.recording.empty() ? "" : recordingNamed(project, options.recording).id;
  const std::vector<std::filesystem::path> folders = likelyFolders(project, options.flight.project);
  for (const Recording& recording : project.recordings) {
    if (!id.empty() && recording.id != id) continue;
    if (!options.new_location.empty()) {
      project.moveRecording(recording.id, relocateRecording(recording, options.new_location, {}));
    } else if (recording.missing()) {
      const std::optional<LogSource> found = findMovedRecording(recording, folders, {});
      opened.console().note(
          found ? fmt::format("Found {} at {}", recording.name(), found->location)
                : fmt::format("warning: {} was not found. Give its name and its new place.",
                              recording.name()));
      if (found) project.moveRecording(recording.id, *found);
    }
  }
}

void compareVersions(const ProjectOptions& options, Console& console) {
  const Project project = CommandProject(options.flight, {}, console).project();
  const RigVersion& before = project.rigVersion(options.versions.front());
  const RigVersion& after =
      options.versions.size() > 1 ? project.rigVersion(options.versions[1]) : project.rig;
  const Table table = compareRigs(before.rig, after.rig, fmt::format("Version {}", before.number),
                                  fmt::format("Version {}", after.number));
  Json differences = Json::array();
  for (const std::vector<std::string>& row : table.rows)
    differences.push_back(
        {{"value", row[0]}, {"before", row[1]}, {"after", row[2]}, {"change", row[3]}});
  console.result({{"before", before.number}, {"after", after.number}, {"differences", differences}},
                 table.rows.empty() ? "No value differs.\n" : formatTable(table, Align::kLeft));
}

void restore(const ProjectOptions& options, Project& project, const CommandProject& /*opened*/) {
  if (options.versions.empty() == options.pin.empty())
    throw CLI::ValidationError("Give either a VERSION or a --pin");
  if (options.versions.empty()) {
    project.restorePin(*pinNamed(project, options));
  } else {
    project.restoreRig(project.rigVersion(options.versions.front()),
                       fmt::format("version {}", options.versions.front()));
  }
}

void applyKept(const ProjectOptions& options, Project& project, const CommandProject& opened) {
  const std::shared_ptr<const CalibrationRecord> result = resultNamed(project, options.result);
  if (statusOf(project, *result).state == ResultState::kReady)
    opened.requireSameRig(result->id, findMisfits(project, *result));
  applyResult(project, *result);
}

using ProjectChange = void (*)(const ProjectOptions&, Project&, const CommandProject&);

/// Adds the subcommands of `project`, each with options of its own.
class ProjectCommands {
 public:
  ProjectCommands(CLI::App& parent, Console& console) : parent_(&parent), console_(&console) {}

  /// Returns the subcommand and its options, which it keeps alive.
  std::pair<CLI::App&, ProjectOptions&> add(
      const char* name, const char* description,
      const std::function<void(const ProjectOptions&, Console&)>& run) const {
    const auto options = std::make_shared<ProjectOptions>();
    CLI::App& command = *parent_->add_subcommand(name, description);
    command.add_option("FILE", options->flight.project, "The project, such as quad.boresight")
        ->transform(projectByName())
        ->required();
    addJsonFlag(command, *console_);
    command.callback([options, run, console = console_] { run(*options, *console); });
    return {command, *options};
  }

  std::pair<CLI::App&, ProjectOptions&> addChange(const char* name, const char* description,
                                                  ProjectChange change) const {
    return add(name, description, [change](const ProjectOptions& options, Console& console) {
      changeProject(options, console, std::bind_front(change, options),
                    !options.flight.source.location.empty());
    });
  }

 private:
  CLI::App* parent_;
  Console* console_;
};

void addSettingOptions(const std::pair<CLI::App&, ProjectOptions&>& added) {
  const auto& [command, options] = added;
  command.add_option("--name", options.name, "The airframe's name (default: the file's)")
      ->type_name("TEXT");
  command.add_option("--notes", options.notes, "Replaces the notes")->type_name("TEXT");
  addRigFiles(command, options.flight);
  addParamsFiles(command, options.flight);
  addTargetOption(command, options.flight, "The board in use");
}

void addSameRigFlag(CLI::App& command, ProjectOptions& options) {
  command.add_flag("--same-rig", options.keep.same_rig,
                   "It is of the project's rig, whatever differs");
}

void addRecordingCommands(const ProjectCommands& commands) {
  const auto [add, adding] =
      commands.addChange("add", "List a recording in a project", addRecording);
  addLogArgument(add, adding.flight)->required();
  add.add_option("--role", adding.role, "What it is for, if not what it seems to be")
      ->check(CLI::IsMember(kRecordingRoleNames.all()));
  addTargetOption(add, adding.flight, "The board that it shows");
  addSameRigFlag(add, adding);

  const auto [locate, locating] = commands.addChange(
      "locate", "Look for the recordings that have moved, or say where one is", locateRecordings);
  locate.add_option("RECORDING", locating.recording, "Its name or its old path (default: all)");
  locate.add_option("LOG", locating.new_location, "Where it is now (default: look for it)");
}

void addRemoveCommand(const ProjectCommands& commands) {
  const auto [remove, removing] = commands.addChange(
      "remove", "Take a recording, a pin or a result out of a project; no log is deleted",
      [](const ProjectOptions& options, Project& project, const CommandProject&) {
        if (!options.pin.empty()) {
          project.unpin(*pinNamed(project, options));
        } else if (!options.result.empty()) {
          forgetResult(project, resultNamed(project, options.result)->id);
        } else if (!options.recording.empty()) {
          project.forgetRecording(recordingNamed(project, options.recording).id);
        } else {
          throw CLI::RequiredError("--log, --pin or --result");
        }
      });
  CLI::Option* log = remove.add_option("--log", removing.recording,
                                       "A recording with its pins, or the flight of --pin");
  CLI::Option* pin = remove.add_option("--pin", removing.pin, "A pin")->type_name("NAME");
  remove.add_option("--result", removing.result, "A result's id")
      ->type_name("ID")
      ->excludes(log, pin);
}

}  // namespace

void addProject(CLI::App& app, Console& console) {
  CLI::App& parent =
      *app.add_subcommand("project", "Make, show and change the project of an airframe");
  parent.require_subcommand(1);
  const ProjectCommands commands(parent, console);
  addSettingOptions(commands.add("new", "Start a project", newProject));

  const auto [show, showing] = commands.add(
      "show", "Print the checklist, the recordings, the results, the pins and the rig's versions",
      [](const ProjectOptions& options, Console& out) {
        showProject(CommandProject(options.flight, {}, out).project(), options.sources, out);
      });
  show.add_flag("--sources", showing.sources,
                "Also print each of the rig's values with its source");

  addSettingOptions(commands.addChange(
      "set", "Change the name, the notes, the rig, the parameters or the board", setProject));
  addRecordingCommands(commands);
  addRemoveCommand(commands);

  const auto [apply, applying] =
      commands.addChange("apply", "Apply a calibration's result to the rig", applyKept);
  apply
      .add_option("RESULT", applying.result,
                  "Its id, or a step for its newest: cameras, imu, noise, baro or flight")
      ->required();
  addSameRigFlag(apply, applying);

  const auto [compare, comparing] = commands.add(
      "compare", "Print what differs between two versions of the rig", compareVersions);
  compare.add_option("VERSION", comparing.versions, "One to compare with the present, or two")
      ->required()
      ->expected(1, 2);

  const auto [back, restoring] = commands.addChange(
      "restore", "Go back to an earlier version of the rig, or to a pin", restore);
  back.add_option("VERSION", restoring.versions, "Its number")->expected(1);
  back.add_option("--pin", restoring.pin, "Take this pin's rig and parameters instead")
      ->type_name("NAME");
  back.add_option("--log", restoring.recording,
                  "The pin's flight, if several have a pin of that name")
      ->needs("--pin");
}

}  // namespace boresight
