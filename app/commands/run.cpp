#include <fmt/core.h>

#include "app/commands/commands.h"
#include "core/inertial/filter_design.h"
#include "core/params/params_file.h"
#include "estimator/learned/networks.h"
#include "io/diagnostics/diagnostics.h"
#include "workbench/metrics/flight_reference.h"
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

void runFlight(const FlightOptions& options, const std::filesystem::path& folder, bool with_report,
               Console& console) {
  const Params params = loadNetworks(options.loadParams());
  Findings notices;
  const std::optional<Rig> rig = options.loadRig(notices);
  const auto playback = std::make_shared<const Playback>(options.openLog(rig, console.reporter()),
                                                         rig, options.selection);
  for (const JoinedSource& other : playback->log().index().joined) console.note(other.text());
  std::ranges::copy(playback->notices(), std::back_inserter(notices));
  console.warn(notices);
  if (const std::optional<Imu> imu = rigAsLogged(*playback).imu)
    std::ignore = designFilter(params.prefilter, imu->rate_hz);
  logInfo("Running with " + formatChangedParams(params));
  FlightRun run(startRunner(playback, params, options.mode), params);
  const Runner& runner = run.runner();
  console.warn(runner.misfits());
  const Reference reference = readReference(*playback, options.reference);
  const bool odometry = options.mode == EstimatorMode::kOdometry;
  RunFolder files(folder, options.guard(), *playback, odometry);

  Resources resources = timedResources(options.threads);
  if (console.verbose()) resources.diagnostics = logDiagnostic;
  std::vector<FrameDigest> digests;
  FrameReport report;
  while (!runner.finished()) {
    report = run.step(resources, resources.executor);
    if (with_report) digests.emplace_back(report);
    files.addOutput(report.output);
    console.progress("Running", static_cast<double>(runner.nextFrame()) /
                                    static_cast<double>(playback->frameCount()));
  }
  console.warn(runner.notices());
  run.finishLoops();

  Analysis flight = run.analyse(reference, digests);
  flight.notices.insert(flight.notices.begin(), notices.begin(), notices.end());
  if (with_report) files.writeReport(flight, params);
  const std::optional<std::filesystem::path> refined_rig = files.writeRefinedRig(flight, rig);
  const Json document = flightJson(*playback, flight, refined_rig, options.threads == 1);
  console.noteIfAny(files.finish(flight, formatJson(document)));
  console.result(document, flightText(*playback, flight, refined_rig));
  if (odometry && flight.estimate.empty()) {
    throw Error({options.log}, "the estimator never started (" + report.reason + ")",
                "Run a longer part of the log, or see what the events and 'boresight doctor' say");
  }
}

}  // namespace

void addRun(CLI::App& app, Console& console) {
  struct Options {
    FlightOptions flight;
    std::filesystem::path out;
    bool report = false;
  };
  const auto options = std::make_shared<Options>();
  CLI::App& command = *app.add_subcommand("run", "Run the estimator over a log");
  addLogArgument(command, options->flight)->required();
  command.add_option("--out", options->out, "The folder for the trajectories and summary.json")
      ->type_name("DIR")
      ->required();
  command.add_flag("--report", options->report,
                   "Also write report.pdf, and each plot's data as CSV");
  addFlightOptions(command, options->flight);
  addJsonFlag(command, console);
  command.callback(
      [options, &console] { runFlight(options->flight, options->out, options->report, console); });
}

}  // namespace boresight
