#include "workbench/tune/tune.h"

#include "app/commands/ask_doctor.h"
#include "app/commands/command_project.h"
#include "app/commands/tune_output.h"
#include "core/text/files.h"
#include "workbench/doctor/flight_advice.h"
#include "workbench/project/outcomes.h"
#include "workbench/replay/runner.h"
#include "workbench/tune/proposals.h"
#include "workbench/tune/tune_presentation.h"

namespace boresight {
namespace {

struct TuneOptions {
  FlightOptions flight;
  std::vector<std::string> logs;
  std::vector<std::string> held_out;
  std::vector<std::string> axes;
  TunePlan plan;
  std::filesystem::path out;
  bool commands = false;
  bool collect = false;
  std::optional<bool> doctor;  ///< Empty to ask it before a search on a recorded flight.
};

/// Parameters that are tuned to a wrong rig only hide its fault, so the user hears of one first.
Findings examineBeforeSearch(const TuneOptions& options, const std::shared_ptr<const Log>& log,
                             const std::optional<Rig>& rig, Console& console) {
  if (!options.doctor.value_or(isExaminedUnasked(log->index()))) return {};
  const std::optional<Examination> examined = askDoctor(log, rig, options.flight, console);
  if (!examined) return {};
  const CalibrationState calibration = calibrationStateOf(&*examined);
  if (const std::optional<Finding> doubt = doubtOfSearch(calibration)) console.warn({*doubt});
  Findings faults = calibrationFaultsOf(&*examined);
  console.warn(faults);
  return faults;
}

TunePlan makePlan(const TuneOptions& options, Console& console) {
  TunePlan plan = options.plan;
  CommandProject opened(options.flight, {}, console);
  plan.start = opened.project().params;
  if (!options.axes.empty()) plan.axes.clear();
  for (const std::string& text : options.axes) {
    const SearchAxis axis = parseAxis(text);
    if (std::ranges::count(plan.axes, axis.param, &SearchAxis::param) > 0)
      throw Error({"--vary"}, axis.param->key + " is given twice", "Remove one of them");
    plan.axes.push_back(axis);
  }
  if (!options.flight.source.with.empty() && options.logs.size() + options.held_out.size() > 1)
    throw Error({"--with"}, "it is not clear which flight the second log is of",
                "Tune on one flight");

  Findings notices;
  const std::optional<Rig> rig = opened.rig();
  std::vector<TuneLog> logs;
  for (const std::vector<std::string>* list : {&options.logs, &options.held_out}) {
    for (const std::string& location : *list) {
      logs.push_back({location, opened.openLog(location), list == &options.held_out});
    }
  }
  plan.parts = planParts(logs, rig, options.flight.selection, options.flight.reference, plan.start,
                         Executor(options.flight.threads), console.reporter());
  for (const TunePart& part : plan.parts) {
    for (const Finding& notice : part.playback->notices()) addOrCount(notices, notice);
    console.note((part.held_out ? "Held out:    " : "Searched on: ") + part.text());
    if (part.reference.kind == ReferenceKind::kBatch)
      console.note(fmt::format(
          "             against its batch trajectory, an estimate that is uncertain by {:.3f} m",
          part.reference.deviation_m));
  }
  console.warn(notices);
  plan.rig_faults = examineBeforeSearch(options, logs.front().log, rig, console);
  return plan;
}

void tune(const TuneOptions& options, Console& console) {
  const TunePlan plan = makePlan(options, console);
  if (options.collect && !isThere(options.out / "tune.yaml"))
    throw Error(inFile(options.out), "there is no search to collect",
                "Write its commands with --commands, and run them");
  const TuneFolder folder(options.out, plan);
  TuneResult result = rankTrials(plan, folder.load());
  if (options.commands) {
    const std::size_t known = result.trials.size();
    folder.add(proposeTrials(plan, result, std::max(plan.trials, known) - known), result.trials);
    writeCommands(plan, options.flight, folder, result.trials, options.out, console);
    return;
  }
  if (!options.collect)
    result = runSearch(plan, folder, Executor(options.flight.threads), console.reporter());
  writeSearch(plan, result, options.out, options.flight.guard(), console);
  if (!result.best) throw std::runtime_error(judgeSearch(plan, result).message);
}

}  // namespace

void addTune(CLI::App& app, Console& console) {
  const auto options = std::make_shared<TuneOptions>();
  CLI::App& command =
      *app.add_subcommand("tune", "Search parameters for the least error within a CPU budget");
  addSecondLogOptions(
      command, options->flight,
      command.add_option("LOG", options->logs, "The logs to search on")->required());
  command
      .add_option(
          "--out", options->out,
          "The folder for params.yaml and the trials. The same command resumes a search there")
      ->type_name("DIR")
      ->required();
  command
      .add_option(
          "--vary", options->axes,
          "A parameter to search: KEY, KEY=LOW:HIGH or KEY=A,B,C (default: six that matter most)")
      ->type_name("KEY[=VALUES]")
      ->allow_extra_args(false);
  command
      .add_option("--budget-ms", options->plan.budget_ms,
                  "The most CPU time per frame, on one thread of this machine")
      ->type_name("MS")
      ->check(numberBetween(0.01, 1e4));
  command
      .add_option("--trials", options->plan.trials, "Settings to try in all; raise it to search on")
      ->type_name("N")
      ->check(numberBetween(1, 9999))
      ->capture_default_str();
  command
      .add_option("--validate", options->held_out,
                  "A log that only checks the result (default: the last third of each)")
      ->type_name("LOG")
      ->allow_extra_args(false);
  command.add_option("--seed", options->plan.seed, "Of the search")
      ->type_name("N")
      ->check(numberBetween(0, 4e9));
  CLI::Option* commands = command.add_flag("--commands", options->commands,
                                           "Run nothing, but write DIR/commands.txt with one 'run' "
                                           "per line, for GNU Parallel or a Slurm array");
  command
      .add_flag("--collect", options->collect,
                "Run nothing, but gather the results of those commands")
      ->excludes(commands);
  addDoctorFlags(command, options->doctor, "for the first log, unless it is a sim: scenario");
  addRigOptions(command, options->flight);
  addParamsOptions(command, options->flight);
  addRangeOptions(command, options->flight);
  addReferenceOption(command, options->flight);
  addThreadsOption(command, options->flight.threads);
  addJsonFlag(command, console);
  command.callback([options, &console] { tune(*options, console); });
}

}  // namespace boresight
