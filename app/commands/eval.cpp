#include <fmt/core.h>

#include "app/commands/commands.h"
#include "io/folders/imu_table.h"
#include "io/log/stream_choice.h"
#include "io/log/trajectory_file.h"
#include "io/open/open_log.h"
#include "io/sim/simulated_log.h"
#include "workbench/metrics/metrics_output.h"

namespace boresight {
namespace {

struct EvalOptions {
  std::string estimate;
  std::string reference;
  std::vector<std::string> streams;
  std::string alignment = "se3";
  double rpe_delta_m = kDefaultRpeDeltaM;
};

TrajectoryFile readReference(const std::string& location, std::span<const std::string> streams) {
  if (!location.starts_with(kSimulatedPrefix) && !std::filesystem::is_directory(location) &&
      (isTableFile(location) || !isLogFile(location)))
    return readTrajectory(location);
  const std::shared_ptr<const Log> log =
      bindStreams(chooseStreams(openLog(location), streams), std::nullopt);
  Trajectory truth = log->readGroundTruth(-kMaxTime, kMaxTime);
  if (truth.empty())
    throw Error({location}, "this log has no ground truth", "Name a trajectory file instead");
  return {TrajectoryFormat::kEuroc, std::move(truth), log->index().notices};
}

void compareTrajectories(const EvalOptions& options, Console& console) {
  TrajectoryFile estimate = readTrajectory(options.estimate);
  TrajectoryFile reference = readReference(options.reference, options.streams);
  Findings notices = estimate.notices;
  std::ranges::copy(reference.notices, std::back_inserter(notices));
  if (estimate.format == TrajectoryFormat::kKitti || reference.format == TrajectoryFormat::kKitti) {
    if (estimate.poses.size() != reference.poses.size()) {
      throw Error({options.estimate},
                  fmt::format("{} poses against {} in the reference", estimate.poses.size(),
                              reference.poses.size()),
                  "KITTI files have no timestamps, so give both one row for each frame");
    }
    for (std::size_t i = 0; i < estimate.poses.size(); ++i)
      estimate.poses[i].time = reference.poses[i].time;
  }
  const std::vector<PosePair> pairs = pairByTime(estimate.poses, reference.poses);
  if (pairs.size() < estimate.poses.size()) {
    notices.push_back(
        inputWarning("unpaired", {options.estimate},
                     fmt::format("{} of {} poses have no reference at their time and are left out",
                                 estimate.poses.size() - pairs.size(), estimate.poses.size())));
  }
  console.warn(notices);
  const Alignment alignment = kAlignmentNames.find(options.alignment).value();
  const Metrics metrics = evaluate(pairs, alignment, options.rpe_delta_m);
  Json document = toJson(metrics, alignment, options.rpe_delta_m);
  document["notices"] = toJson(notices);
  console.result(document, toText(metrics, alignment, options.rpe_delta_m));
}

}  // namespace

void addEval(CLI::App& app, Console& console) {
  const auto options = std::make_shared<EvalOptions>();
  CLI::App& command = *app.add_subcommand("eval", "Score a trajectory against a reference");
  command.add_option("ESTIMATE", options->estimate, "A TUM, KITTI or EuRoC trajectory")->required();
  command.add_option("REFERENCE", options->reference, "Another, or a log with ground truth")
      ->required();
  command.add_option("--stream", options->streams, "Which of a log's poses are the reference")
      ->type_name("NAME")
      ->allow_extra_args(false);
  command.add_option("--align", options->alignment, "How to align them first")
      ->check(CLI::IsMember(kAlignmentNames.all()))
      ->capture_default_str();
  command
      .add_option("--delta", options->rpe_delta_m, "The stretch for the relative error, in metres")
      ->check(numberBetween(1e-3, 1e6))
      ->capture_default_str();
  addJsonFlag(command, console);
  command.callback([options, &console] { compareTrajectories(*options, console); });
}

}  // namespace boresight
