#include <fmt/core.h>

#include "app/commands/commands.h"
#include "app/commands/run_output.h"
#include "core/inertial/filter_design.h"
#include "core/rig/rig_file.h"
#include "core/text/files.h"
#include "estimator/learned/networks.h"
#include "io/log/trajectory_file.h"
#include "io/report/csv.h"
#include "workbench/metrics/flight_reference.h"
#include "workbench/replay/loop_run.h"
#include "workbench/replay/runner.h"
#include "workbench/report/flight_report.h"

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

/// Without an IMU in the log, the poses that are written are the first camera's.
void writePath(const std::filesystem::path& file, Trajectory path, const Playback& playback) {
  if (playback.log().index().find(StreamKind::kImu) == nullptr) {
    for (StampedPose& stamped : path)
      stamped.world_from_body =
          stamped.world_from_body * playback.rig().cameras.front().body_from_camera;
  }
  writeTrajectory(file, path, TrajectoryFormat::kTum);
}

/// What the window draws: report.pdf, and the data of each plot.
void writeReport(const RunResult& result, const Params& params, Analysis analysis,
                 const std::filesystem::path& folder) {
  analysis.events = result.summary.events.events();
  for (const Plot& plot : analysis.plots)
    writeFile(folder / "plots" / (plot.key + ".csv"), formatCsv(plotData(analysis, plot)));
  const NamedRun run{"This run", 0, result.playback.rig(), params,
                     std::make_shared<const Analysis>(std::move(analysis))};
  writeFile(folder / "report.pdf", flightReport(result.playback.log().index(), {&run, 1}));
}

/// Returns the file, if there is anything to write. One that this run has read is never replaced or
/// removed, so the next free name is taken.
std::optional<std::filesystem::path> writeRefinedRig(const RunResult& result,
                                                     const std::optional<Rig>& rig,
                                                     std::span<const std::filesystem::path> inputs,
                                                     const std::filesystem::path& folder) {
  const auto is_input = [&](const std::string& stem) {
    return std::ranges::any_of(inputs, [&](const std::filesystem::path& input) {
      std::error_code missing;
      return equivalent(input, folder / (stem + ".yaml"), missing);
    });
  };
  std::filesystem::path file = folder / (freeName("rig_refined", is_input) + ".yaml");
  if (!anyRefined(result.summary.refined)) {
    // One from an earlier run would pass for this run's.
    std::error_code none;
    remove(file, none);
    return std::nullopt;
  }
  writeFile(file, formatRig(refinedRig(result.playback, rig, result.summary.refined)));
  return file;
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
  Runner runner = startRunner(playback, params, options.mode);
  const Findings misfits = runner.misfits();
  console.warn(misfits);
  std::ranges::copy(misfits, std::back_inserter(notices));
  const Reference reference = readReference(*playback, options.reference);
  // Opened first, so that a folder that cannot be written is found before the work is done.
  AtomicFile summary_file(folder / "summary.json");

  RunResult result{*playback, {}, notices};
  std::vector<FrameDigest> digests;
  const Resources resources = timedResources(options.threads);
  std::optional<AtomicFile> output_file;
  if (options.mode == EstimatorMode::kOdometry) {
    output_file.emplace(folder / "trajectory_imu_rate.tum");
    output_file->write(trajectoryHeader(TrajectoryFormat::kTum));
  }
  LoopRun loops(*playback, params, options.mode == EstimatorMode::kOdometry);
  FrameReport report;
  while (!runner.finished()) {
    report = runner.step(resources);
    result.summary.add(*playback, report);
    loops.take(report, result.summary.events);
    if (with_report) digests.emplace_back(report);
    for (const StampedPose& pose : report.output)
      output_file.value().write(formatPoseRow(pose, TrajectoryFormat::kTum));
    console.progress("Running", static_cast<double>(runner.nextFrame()) /
                                    static_cast<double>(playback->frameCount()));
  }
  console.warn(runner.notices());
  std::ranges::copy(runner.notices(), std::back_inserter(result.notices));
  const Trajectory& trajectory = result.summary.trajectory;
  loops.finish();
  result.loops = loops.result(trajectory);
  if (result.loops) result.corrected_score = scoreFlight(result.loops->corrected, reference);
  result.score = scoreFlight(trajectory, reference);
  result.output_score = scoreFlight(result.summary.output_samples, reference);
  if (options.threads == 1) result.cpu_ms = runner.cpuMs();
  if (with_report)
    writeReport(result, params, analyse(*playback, digests, reference, &loops), folder);

  result.refined_rig = writeRefinedRig(result, rig, options.rigs, folder);
  const Json document = toJson(result);
  if (output_file) {
    writePath(folder / "trajectory.tum", trajectory, *playback);
    const std::filesystem::path corrected = folder / "trajectory_corrected.tum";
    if (result.loops) writePath(corrected, result.loops->corrected, *playback);
    // One from an earlier run would pass for this run's.
    if (std::error_code none; !result.loops) remove(corrected, none);
    output_file->commit();
  }
  summary_file.write(formatJson(document));
  summary_file.commit();
  console.result(document, toText(result));
  if (options.mode == EstimatorMode::kOdometry && trajectory.empty()) {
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
