#include "app/commands/command_project.h"

#include <fmt/format.h>

#include "io/open/nearby_calibration.h"
#include "workbench/project/rig_fit.h"

namespace boresight {

CLI::Option* addKeepOptions(CLI::App& command, KeepOptions& options, const std::string& help) {
  CLI::Option* keep = command.add_flag("--keep", options.keep, help);
  requireOwnRig(command, *keep);
  command
      .add_flag("--same-rig", options.same_rig,
                "The recording is of the project's rig, whatever differs")
      ->needs("--project");
  return keep;
}

CommandProject::CommandProject(FlightOptions options, const KeepOptions& keep, Console& console)
    : options_(std::move(options)), keep_(keep), console_(&console) {
  if (keep_.keep) {
    store_ = std::make_unique<ProjectStore>(options_.project);
    stored_ = ProjectHistory(store_->load(notices_));
    build();
  } else {
    built_ = options_.buildProject(notices_);
  }
  console_->warn(notices_);
}

void CommandProject::build() {
  built_ = stored_.project();
  options_.layOver(built_, notices_);
}

void CommandProject::note(Finding finding) {
  console_->note(formatFinding(finding));
  notices_.push_back(std::move(finding));
}

void CommandProject::requireSameRig(const std::string& what,
                                    const std::vector<std::string>& misfits) const {
  if (misfits.empty() || keep_.same_rig) return;
  throw Error(
      {what}, "it may be of another rig than the project's",
      fmt::format(
          "{} If it is the same one, add --same-rig; otherwise give it a project of its own",
          fmt::join(misfits, " ")));
}

std::shared_ptr<const Log> CommandProject::openLog(const std::string& location) {
  if (!location.empty()) options_.source.location = location;
  FlightOptions options = options_;
  if (const Recording* known = built_.recordingAt(options.source.location);
      keeps() && known != nullptr && options.source.with.empty() && options.source.streams.empty())
    options.source = known->source;
  std::shared_ptr<const Log> log = options.openLog(built_, console_->reporter());
  const LogIndex& index = log->index();
  if (built_.rig.empty() && !index.cameras.empty() && calibrationDigestOf(index).empty()) {
    if (const auto nearby = findNearbyCalibration(options.source.location); !nearby.empty()) {
      console_->note(fmt::format(
          "note: the log holds no calibration, but one lies with it. To use that, add --rig {}",
          fmt::join(std::vector<std::string>(nearby.begin(), nearby.end()), " --rig ")));
    }
  }
  if (options.project.empty() || (!keeps() && !options.rigs.empty())) return log;

  const Recording recording = identifyRecording(built_, options.source, *log);
  const std::vector<std::string> misfits =
      built_.rig.empty() ? std::vector<std::string>{} : findMisfits(built_, recording, index);
  if (!keeps()) {
    if (!misfits.empty() && !keep_.same_rig)
      note(inputWarning(
          "other_rig", {index.name},
          fmt::format("it may be of another rig than the project's. {}", fmt::join(misfits, " "))));
    return log;
  }
  requireSameRig(index.name, misfits);
  for (const Finding& notice : findReplacedRecording(built_, recording)) note(notice);
  takeRecording(stored_, recording, index,
                built_.rig.empty() ? RigChoice::kTakeOwn : RigChoice::kKeep);
  recordings_.push_back(*stored_.project().findRecording(recording.id));
  build();
  return log;
}

void CommandProject::keep(const ProjectHistory::Change& change) {
  if (!keeps()) return;
  stored_.edit("Keep", change);
  console_->warn(store_->save(stored_.project()));
  console_->note("Saved the project " + options_.project.string());
}

}  // namespace boresight
