#include "workbench/report/run_folder.h"

#include "core/rig/rig_file.h"
#include "core/text/files.h"
#include "io/log/trajectory_file.h"
#include "io/report/csv.h"
#include "workbench/report/flight_report.h"

namespace boresight {

namespace {

constexpr const char* kPathFile = "trajectory.tum";
constexpr const char* kOutputPathFile = "trajectory_imu_rate.tum";
constexpr const char* kCorrectedPathFile = "trajectory_corrected.tum";
constexpr std::string_view kPlotFolder = "plots/";

}  // namespace

RunFolder::RunFolder(std::filesystem::path folder, OutputGuard guard, const Playback& playback,
                     bool with_paths)
    : folder_(std::move(folder)),
      guard_(std::move(guard)),
      playback_(&playback),
      files_(folder_, guard_),
      summary_file_(&files_.begin(kSummaryFile)) {
  guard_.check(folder_ / kSummaryFile, FileKind::kRunSummary);
  if (!with_paths) return;
  output_file_ = &files_.begin(kOutputPathFile);
  output_file_->write(trajectoryHeader(TrajectoryFormat::kTum));
}

void RunFolder::addOutput(std::span<const StampedPose> poses) {
  for (const StampedPose& pose : poses)
    output_file_->write(formatPoseRow(pose, TrajectoryFormat::kTum));
}

void RunFolder::writeReport(const Analysis& flight, const Params& params,
                            const Examination* examined) {
  for (const Plot& plot : flight.plots)
    files_.add(std::string(kPlotFolder) + plot.key + ".csv", formatCsv(plotData(flight, plot)));
  const NamedRun run{"This run", 0, playback_->rig(), params,
                     std::make_shared<const Analysis>(flight)};
  files_.add(kReportFile, flightReport(playback_->log().index(), {&run, 1}, examined));
}

std::optional<std::filesystem::path> RunFolder::writeRefinedRig(const Analysis& flight,
                                                                const std::optional<Rig>& rig) {
  const auto is_input = [this](const std::string& stem) {
    return guard_.isInput(folder_ / (stem + ".yaml"));
  };
  const std::string name = freeName("rig_refined", is_input) + ".yaml";
  files_.retire(name, FileKind::kRig);
  if (!anyRefined(flight.refined)) return std::nullopt;
  files_.add(name, formatRig(refinedRig(*playback_, rig, flight.refined)));
  return folder_ / name;
}

void RunFolder::writePath(const char* name, const Trajectory& path) {
  // Without an IMU in the log, the poses that are written are the first camera's.
  const bool of_camera = playback_->log().index().find(StreamKind::kImu) == nullptr;
  AtomicFile& file = files_.begin(name);
  file.write(trajectoryHeader(TrajectoryFormat::kTum));
  for (StampedPose stamped : path) {
    if (of_camera)
      stamped.world_from_body =
          stamped.world_from_body * playback_->rig().cameras.front().body_from_camera;
    file.write(formatPoseRow(stamped, TrajectoryFormat::kTum));
  }
}

void RunFolder::retireEarlierRun() {
  for (const char* name : {kPathFile, kOutputPathFile, kCorrectedPathFile})
    files_.retire(name, FileKind::kTable);
  files_.retire(kReportFile, FileKind::kPdf);
  std::error_code none;
  for (const auto& entry : std::filesystem::directory_iterator(folder_ / kPlotFolder, none)) {
    // The user's own tables may lie there too.
    std::string heading;
    if (entry.is_regular_file() && std::getline(std::ifstream(entry.path()), heading, ',') &&
        heading == kPlotTimeHeading)
      files_.retire(std::string(kPlotFolder) + entry.path().filename().string(), FileKind::kTable);
  }
}

bool RunFolder::holdsPoses() const {
  std::error_code missing;
  const std::uintmax_t size = file_size(folder_ / kPathFile, missing);
  return !missing && size > trajectoryHeader(TrajectoryFormat::kTum).size();
}

std::string RunFolder::finish(const Analysis& flight, const std::string& summary) {
  summary_file_->write(summary);
  retireEarlierRun();
  if (output_file_ == nullptr)
    return files_.commit(holdsPoses() ? EarlierResult::kSubfolder : EarlierResult::kDropped);
  writePath(kPathFile, flight.estimate);
  if (flight.loops) writePath(kCorrectedPathFile, flight.loops->corrected);
  if (!flight.estimate.empty() || !holdsPoses()) return files_.commit(EarlierResult::kDropped);
  return "This run's files are in " + files_.commitAsFailure().string() +
         "; the earlier run stays.";
}

}  // namespace boresight
