#include "workbench/report/run_folder.h"

#include "core/rig/rig_file.h"
#include "io/log/trajectory_file.h"
#include "io/report/csv.h"
#include "workbench/report/flight_report.h"

namespace boresight {

namespace {

/// Removes an output that this run does not write, lest an earlier run's be taken for this one's.
void removeStale(const std::filesystem::path& file) {
  std::error_code ignored;
  remove(file, ignored);
}

}  // namespace

RunFolder::RunFolder(std::filesystem::path folder, const Playback& playback, bool with_paths)
    : folder_(std::move(folder)), playback_(&playback), summary_file_(folder_ / "summary.json") {
  if (with_paths)
    output_file_.emplace(folder_ / "trajectory_imu_rate.tum")
        .write(trajectoryHeader(TrajectoryFormat::kTum));
}

void RunFolder::addOutput(std::span<const StampedPose> poses) {
  for (const StampedPose& pose : poses)
    output_file_.value().write(formatPoseRow(pose, TrajectoryFormat::kTum));
}

void RunFolder::writeReport(const Analysis& flight, const Params& params) const {
  for (const Plot& plot : flight.plots)
    writeFile(folder_ / "plots" / (plot.key + ".csv"), formatCsv(plotData(flight, plot)));
  const NamedRun run{"This run", 0, playback_->rig(), params,
                     std::make_shared<const Analysis>(flight)};
  writeFile(folder_ / "report.pdf", flightReport(playback_->log().index(), {&run, 1}));
}

std::optional<std::filesystem::path> RunFolder::writeRefinedRig(
    const Analysis& flight, const std::optional<Rig>& rig,
    std::span<const std::filesystem::path> inputs) const {
  const auto is_input = [&](const std::string& stem) {
    return std::ranges::any_of(inputs, [&](const std::filesystem::path& input) {
      std::error_code missing;
      return equivalent(input, folder_ / (stem + ".yaml"), missing);
    });
  };
  std::filesystem::path file = folder_ / (freeName("rig_refined", is_input) + ".yaml");
  if (!anyRefined(flight.refined)) {
    removeStale(file);
    return std::nullopt;
  }
  writeFile(file, formatRig(refinedRig(*playback_, rig, flight.refined)));
  return file;
}

void RunFolder::writePath(const char* name, Trajectory path) const {
  // Without an IMU in the log, the poses that are written are the first camera's.
  if (playback_->log().index().find(StreamKind::kImu) == nullptr) {
    for (StampedPose& stamped : path)
      stamped.world_from_body =
          stamped.world_from_body * playback_->rig().cameras.front().body_from_camera;
  }
  writeTrajectory(folder_ / name, path, TrajectoryFormat::kTum);
}

void RunFolder::finish(const Analysis& flight, const std::string& summary) {
  constexpr const char* kCorrected = "trajectory_corrected.tum";
  if (output_file_) {
    writePath("trajectory.tum", flight.estimate);
    if (flight.loops) {
      writePath(kCorrected, flight.loops->corrected);
    } else {
      removeStale(folder_ / kCorrected);
    }
    output_file_->commit();
  }
  summary_file_.write(summary);
  summary_file_.commit();
}

}  // namespace boresight
