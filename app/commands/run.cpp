#include <fmt/core.h>

#include "app/commands/ask_doctor.h"
#include "app/commands/command_project.h"
#include "core/inertial/filter_design.h"
#include "core/params/params_file.h"
#include "core/text/strings.h"
#include "estimator/learned/networks.h"
#include "io/diagnostics/diagnostics.h"
#include "workbench/batch/batch_reference.h"
#include "workbench/doctor/flight_advice.h"
#include "workbench/metrics/flight_reference.h"
#include "workbench/project/outcomes.h"
#include "workbench/replay/flight_run.h"
#include "workbench/report/flight_summary.h"
#include "workbench/report/run_folder.h"

namespace boresight {

namespace {

Runner startRunner(const std::shared_ptr<const Playback>& playback, const Params& params,
                   EstimatorMode mode) {
  try {
    return {playback, params, mode};
  } catch (const Error& error) {
    if (mode == EstimatorMode::kTrackOnly) throw;
    throw std::runtime_error(std::string(error.what()) +
                             " With --track-only, features are tracked all the same.");
  }
}

struct RunOptions {
  FlightOptions flight;
  KeepOptions keep;
  std::optional<std::string> pin;
  std::filesystem::path out;
  bool report = false;
  std::optional<bool> doctor;  ///< Empty to ask it only for a bad flight or a report.
  std::filesystem::path batch_path;
};

/// A command that is merely repeated renews its pin.
void pinRun(Project& project, const std::string& recording, const FlightOutcome& outcome,
            const std::string& name) {
  if (trimmed(name).empty()) throw Error({"--pin"}, "the name is empty", "Name the pin");
  for (const std::shared_ptr<const Pin>& pin : project.pinsOf(recording)) {
    if (pin->name != trimmed(name)) continue;
    if (pin->outcome.setup != project.setupDigest())
      throw Error({"--pin"}, excerpt(name) + " is a pin of this flight with other settings",
                  "Choose another name, or take it out with 'boresight project remove --pin'");
    project.unpin(*pin);
  }
  project.pin(recording, outcome, name);
}

Reference referenceOf(const RunOptions& asked, const std::shared_ptr<const Log>& log,
                      const std::optional<Rig>& rig, const Playback& playback, Console& console) {
  if (!asked.batch_path.empty()) {
    Findings notices;
    Reference stored = readBatchReference(asked.batch_path, playback, notices);
    console.warn(notices);
    return stored;
  }
  if (asked.flight.reference != ReferenceKind::kBatch)
    return readReference(playback, asked.flight.reference);
  return solveReference(log, rig, Executor(asked.flight.threads), console.reporter());
}

bool wantsDoctor(const RunOptions& asked, const Analysis& flight, const LogIndex& index) {
  return asked.doctor.value_or(asked.flight.mode == EstimatorMode::kOdometry &&
                               isExaminedUnasked(index) &&
                               (asked.report || callsForDoctor(flight)));
}

void keepFlight(const RunOptions& asked, const Analysis& flight, const Examination* examined,
                const LogIndex& index, CommandProject& opened) {
  opened.keep([&](Project& stored) {
    const FlightOutcome outcome =
        outcomeOf(opened.project(), flight, index, asked.flight.selection);
    Recording& recording = *stored.findRecording(opened.recordings().front().id);
    recording.roles.insert(RecordingRole::kFlight);
    recording.outcome = outcome;
    if (examined != nullptr)
      recording.doctor = outcomeOf(stored, *examined, asked.flight.selection);
    if (!asked.pin || flight.estimate.empty()) return;
    Project as_run = opened.project();
    pinRun(as_run, recording.id, outcome, *asked.pin);
    stored.pins = as_run.pins;
  });
}

void runFlight(const RunOptions& asked, Console& console) {
  const FlightOptions& options = asked.flight;
  CommandProject opened(options, {asked.keep.keep || asked.pin, asked.keep.same_rig}, console);
  const Params params = loadNetworks(opened.project().params);
  const std::shared_ptr<const Log> log = opened.openLog();
  // Refuse a pin that cannot be made before the flight is run.
  if (asked.pin) {
    Project trial = opened.project();
    pinRun(trial, opened.recordings().front().id, {}, *asked.pin);
  }
  const std::optional<Rig> rig = opened.rig();
  const auto playback = std::make_shared<const Playback>(log, rig, options.selection);
  for (const JoinedSource& other : playback->log().index().joined) console.note(other.text());
  console.warn(playback->notices());
  Findings notices = opened.notices();
  std::ranges::copy(playback->notices(), std::back_inserter(notices));
  if (const std::optional<Imu> imu = rigAsLogged(*playback).imu)
    std::ignore = designFilter(params.prefilter, imu->rate_hz);
  logInfo("Running with " + formatChangedParams(params));
  FlightRun run(startRunner(playback, params, options.mode), params);
  const Runner& runner = run.runner();
  console.warn(runner.misfits());
  const Reference reference = referenceOf(asked, log, rig, *playback, console);
  const bool odometry = options.mode == EstimatorMode::kOdometry;
  RunFolder files(asked.out, options.guard({asked.batch_path}), *playback, odometry);

  Resources resources = timedResources(options.threads);
  if (console.verbose()) resources.diagnostics = logDiagnostic;
  std::vector<FrameDigest> digests;
  FrameReport report;
  while (!runner.finished()) {
    report = run.step(resources, resources.executor);
    if (asked.report) digests.emplace_back(report);
    files.addOutput(report.output);
    console.progress("Running", static_cast<double>(runner.nextFrame()) /
                                    static_cast<double>(playback->frameCount()));
  }
  run.finishLoops();

  Analysis flight = run.analyse(reference, digests);
  // The runner's misfits come first, and have been printed already.
  console.warn({flight.notices.begin() + std::ssize(runner.misfits()), flight.notices.end()});
  flight.notices.insert(flight.notices.begin(), notices.begin(), notices.end());
  const std::optional<Examination> examination = wantsDoctor(asked, flight, log->index())
                                                     ? askDoctor(log, rig, options, console)
                                                     : std::nullopt;
  const Examination* examined = examination ? &*examination : nullptr;
  if (asked.report) files.writeReport(flight, params, examined);
  const std::optional<std::filesystem::path> refined_rig = files.writeRefinedRig(flight, rig);
  const Json document = flightJson(*playback, flight, examined, refined_rig, options.threads == 1);
  console.noteIfAny(files.finish(flight, formatJson(document)));
  keepFlight(asked, flight, examined, log->index(), opened);
  console.result(document, flightText(*playback, flight, examined, refined_rig));
  if (odometry && flight.estimate.empty()) {
    throw Error({options.source.location}, "the estimator never started (" + report.reason + ")",
                "Run a longer part of the log, or see what the events and 'boresight doctor' say");
  }
}

}  // namespace

void addRun(CLI::App& app, Console& console) {
  const auto options = std::make_shared<RunOptions>();
  CLI::App& command = *app.add_subcommand("run", "Run the estimator over a log");
  addLogArgument(command, options->flight)->required();
  command.add_option("--out", options->out, "The folder for the trajectories and summary.json")
      ->type_name("DIR")
      ->required();
  command.add_flag("--report", options->report,
                   "Also write report.pdf, and each plot's data as CSV");
  addDoctorFlags(command, options->doctor, "after a bad flight and for --report");
  addFlightOptions(command, options->flight);
  command
      .add_option("--batch-path", options->batch_path,
                  "Score against this trajectory_batch.tum, instead of solving the log again")
      ->type_name("FILE")
      ->excludes("--reference");
  addKeepOptions(command, options->keep, "List the flight and its figures in the project")
      ->excludes("--track-only");
  CLI::Option* pin =
      command.add_option("--pin", options->pin, "As --keep, and pin this run under that name")
          ->type_name("NAME")
          ->excludes("--track-only");
  requireOwnRig(command, *pin);
  addJsonFlag(command, console);
  command.callback([options, &console] { runFlight(*options, console); });
}

}  // namespace boresight
