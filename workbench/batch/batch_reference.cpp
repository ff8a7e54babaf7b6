#include "workbench/batch/batch_reference.h"

#include "core/text/files.h"
#include "io/log/trajectory_file.h"
#include "workbench/batch/flight_calibration.h"

namespace boresight {
namespace {

/// A flight that shows too little of its rig may still have a good path, if something other than
/// its motion gives the scale. Otherwise the noise makes up a scale, and a small deviation for it.
std::optional<std::string> findPathFault(const FlightCalibration& solved) {
  if (solved.solved && !solved.has_metric_depth &&
      solved.excitation.push.norm() < Excitation::kAmplePush)
    return "The rig hardly speeds up or slows down, so one camera cannot tell the path's scale. "
           "Record a livelier flight.";
  for (const Finding& finding : solved.findings) {
    if (finding.severity == Severity::kError &&
        (!solved.has_metric_depth || finding.kind != "little_motion"))
      return finding.message;
  }
  return std::nullopt;
}

}  // namespace

Reference solveReference(const std::shared_ptr<const Log>& log, const std::optional<Rig>& rig,
                         const Executor& executor, const Progress& progress) {
  FlightCalibration solved =
      calibrateFlight({{log}, rig}, HeldOutPart::kSkipped, executor, progress);
  if (const std::optional<std::string> fault = findPathFault(solved))
    throw Error({log->index().name}, "there is no batch trajectory to score against",
                *fault + " Or say that the flight ended where it began (--reference loop)");
  FlightPath& path = solved.paths.front();
  return {ReferenceKind::kBatch, std::move(path.poses), path.deviation_m};
}

Reference readBatchReference(const std::filesystem::path& file, const Playback& playback,
                             Findings& notices) {
  TrajectoryFile stored = readTrajectory(file);
  if (stored.poses.back().time <= playback.frameTime(0) ||
      stored.poses.front().time >= playback.frameTime(playback.frameCount() - 1))
    throw Error(inFile(file), "it has no pose while the log's cameras run",
                "Give the trajectory that 'calibrate flight' wrote for this log");
  std::ranges::move(stored.notices, std::back_inserter(notices));
  return {ReferenceKind::kBatch, std::move(stored.poses), NAN};
}

bool needsBatchReference(const LogIndex& index) {
  return index.hasImages() && index.find(StreamKind::kImu) != nullptr &&
         index.find(StreamKind::kGroundTruth) == nullptr &&
         index.find(StreamKind::kGnss) == nullptr;
}

}  // namespace boresight
