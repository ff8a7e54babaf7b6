#include <fmt/core.h>

#include "app/commands/commands.h"
#include "core/text/strings.h"
#include "io/folders/imu_table.h"
#include "io/log/stream_choice.h"
#include "io/log/trajectory_file.h"
#include "io/open/open_log.h"
#include "io/sim/simulated_log.h"
#include "workbench/metrics/metrics_output.h"
#include "workbench/metrics/reference.h"

namespace boresight {
namespace {

struct EvalOptions {
  std::string estimate;
  std::string reference;
  std::vector<std::string> streams;
  std::string camera;
  std::string alignment = "se3";
  double rpe_delta_m = kDefaultRpeDeltaM;
};

/// Turns the IMU's poses into those of one of the log's cameras.
Pose poseOfCamera(const std::string& name, const Rig& rig) {
  const std::optional<std::size_t> number = rig.findCamera(name);
  if (!number || rig.body != BodyFrame::kImu)
    throw Error({"--camera"},
                "the reference holds no pose of " + excerpt(name) + " against its IMU",
                "Give a calibrated log as the reference, and name one of its cameras");
  return rig.cameras[*number].body_from_camera;
}

struct EvalReference : TrajectoryFile {
  std::optional<Vector3d> marker = {};  ///< As Stream::marker.
};

/// EuRoC's trackers follow a marker, which only the log as a whole places against the IMU.
TrajectoryFile readTruthFile(const std::filesystem::path& file) {
  constexpr const char* kRemedy = "Name the log's folder instead";
  const std::string sensor =
      file.filename() == "data.csv" ? absolute(file).parent_path().filename().string() : "";
  if (sensor.starts_with("leica"))
    throw Error(inFile(file), "these are the positions of a prism, and no poses", kRemedy);
  TrajectoryFile truth = readTrajectory(file);
  if (sensor.starts_with("vicon"))
    truth.notices.push_back(inputWarning(
        "marker_poses", inFile(file),
        std::string("these are the poses of a marker, and not of the IMU. ") + kRemedy));
  return truth;
}

EvalReference readReference(const EvalOptions& options) {
  const std::string& location = options.reference;
  if (!location.starts_with(kSimulatedPrefix) && !std::filesystem::is_directory(location) &&
      (isTableFile(location) || !isLogFile(location))) {
    if (!options.camera.empty()) std::ignore = poseOfCamera(options.camera, {});
    return {readTruthFile(location)};
  }
  const std::shared_ptr<const Log> log =
      bindStreams(chooseStreams(openLog(location), options.streams), std::nullopt);
  Trajectory truth = log->readGroundTruth(-kMaxTime, kMaxTime);
  if (truth.empty())
    throw Error({location}, "this log has no ground truth", "Name a trajectory file instead");
  std::optional<Vector3d> marker = log->index().find(StreamKind::kGroundTruth)->marker;
  if (!options.camera.empty()) {
    const Pose body_from_camera = poseOfCamera(options.camera, log->index().rig);
    if (marker) {
      marker = body_from_camera.inverse() * *marker;
    } else {
      for (StampedPose& pose : truth)
        pose.world_from_body = pose.world_from_body * body_from_camera;
    }
  }
  return {{TrajectoryFormat::kEuroc, std::move(truth), log->index().notices}, marker};
}

void compareTrajectories(const EvalOptions& options, Console& console) {
  TrajectoryFile estimate = readTrajectory(options.estimate);
  const EvalReference reference = readReference(options);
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
  const std::vector<PosePair> pairs =
      reference.marker
          ? pairWithPositions(estimate.poses, reference.poses, *reference.marker, Alignment::kSe3)
          : pairByTime(estimate.poses, reference.poses);
  if (!reference.marker && pairs.size() < estimate.poses.size()) {
    notices.push_back(
        inputWarning("unpaired", {options.estimate},
                     fmt::format("{} of {} poses have no reference at their time and are left out",
                                 estimate.poses.size() - pairs.size(), estimate.poses.size())));
  }
  if (const std::optional<double> turn_deg = findFrameTurnDeg(pairs)) {
    notices.push_back(inputWarning(
        "other_frame", {options.estimate},
        fmt::format(
            "its attitudes differ from the reference's by {:.0f} degrees throughout, so it may "
            "be another sensor's path, whose lever arm then counts as error. For a camera's "
            "path against a log, add --camera",
            *turn_deg)));
  }
  console.warn(notices);
  const Alignment alignment = kAlignmentNames.find(options.alignment).value();
  Metrics metrics = evaluate(pairs, alignment, options.rpe_delta_m);
  metrics.has_attitudes = !reference.marker;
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
  command
      .add_option("--camera", options->camera, "The estimate is the path of this camera of the log")
      ->type_name("NAME");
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
