#include "app/commands/calibrate.h"

#include "calib/camera/lens_fit.h"
#include "calib/target/detection_cache.h"
#include "core/rig/overlay.h"
#include "io/log/stream_choice.h"
#include "io/open/open_log.h"
#include "io/output/result_folder.h"
#include "workbench/project/results.h"
#include "workbench/project/rig_fit.h"

namespace boresight {

void addCalibrate(CLI::App& app, Console& console) {
  CLI::App& calibrate = *app.add_subcommand("calibrate", "Calibrate a rig from a recording");
  calibrate.require_subcommand(1);
  addCalibrateCameras(calibrate, console);
  addCalibrateImu(calibrate, console);
  addCalibrateNoise(calibrate, console);
  addCalibrateBaro(calibrate, console);
  addCalibrateFlight(calibrate, console);
}

CLI::App& addCalibrateCommand(CLI::App& calibrate, const std::string& name,
                              const std::string& description, CalibrateOptions& options,
                              Console& console) {
  CLI::App& command = *calibrate.add_subcommand(name, description);
  addLogArgument(command, options.flight)->required();
  command.add_option("--out", options.out, "The folder for rig.yaml, report.pdf and summary.json")
      ->type_name("DIR")
      ->required();
  addRigOptions(command, options.flight);
  addResultOptions(command, options);
  addThreadsOption(command, options.flight.threads);
  addJsonFlag(command, console);
  return command;
}

void addTargetOptions(CLI::App& command, CalibrateOptions& options) {
  addTargetOption(
      command, options.flight,
      "The target's YAML file (default: the log's board in the project, its target.yaml, or "
      "the project's board)");
  addRangeOptions(command, options.flight);
  command.add_flag("--no-cache", options.no_cache, "Neither read nor store detections");
}

void addModelOption(CLI::App& command, std::string& model, const std::string& help) {
  std::vector<std::string> models{"auto"};
  for (const LensModel one : kCalibratedModels) models.emplace_back(kLensModelNames[one]);
  command.add_option("--model", model, help)->check(CLI::IsMember(models))->capture_default_str();
}

void addResultOptions(CLI::App& command, CalibrateOptions& options) {
  addKeepOptions(command, options.keep, "Also keep the result in the project");
  requireOwnRig(command,
                *command.add_flag("--apply", options.apply, "As --keep, and apply it there"));
}

CommandProject startCalibration(const CalibrateOptions& options, Console& console) {
  options.flight.guard().check(options.out / kSummaryFile, FileKind::kCalibrationSummary);
  return {options.flight, {options.keep.keep || options.apply, options.keep.same_rig}, console};
}

CalibrationInput::CalibrationInput(const CalibrateOptions& options, Console& console)
    : opened(startCalibration(options, console)),
      log(opened.openLog()),
      progress(console.reporter()) {
  const Selection& selection = options.flight.selection;
  choice = {.rig = opened.rig(),
            .cameras = selection.cameras,
            .from_s = selection.from_s.value_or(0.0),
            .to_s = selection.to_s.value_or(INFINITY),
            .cache = options.no_cache ? "" : userCacheFolder()};
  log = bindStreams(log, choice.rig);
  console.warn(log->index().notices);
  previous = layOver(log->index().rig, choice.rig.value_or(Rig{}));
  // Without a given rig, drop the log's uncalibrated cameras, so that a stream which is left out of
  // the calibration does not end up in the result.
  if (!choice.rig || choice.rig->cameras.empty())
    std::erase_if(previous.cameras, [](const Camera& camera) { return !camera.lens; });
}

Target CalibrationInput::target(const CalibrateOptions& options) const {
  const Project& project = opened.project();
  if (!options.flight.target.empty()) return project.boards.front();
  const std::string& location = options.flight.source.location;
  std::optional<Target> board = project.recordingFor(location).board;
  if (!board) board = targetOfLog(location);
  if (!board) board = project.boardOf({});
  if (!board) throw CLI::RequiredError("--target");
  if (!options.flight.project.empty())
    opened.console().note("The board is the " + board->titleWithSizes() + '.');
  return *board;
}

void finishCalibration(const CalibrationOutput& output, const Rig& previous, CommandProject& opened,
                       const CalibrateOptions& options, Console& console) {
  const Presentation& result = output.result;
  const std::shared_ptr<const CalibrationRecord> record =
      recordCalibration(output.step, result, previous, opened.recordings(), output.board);
  const std::string saved = saveResults(options.out, record->files, options.flight.guard());
  std::vector<std::string> misfits;
  opened.keep([&](Project& stored) {
    if (output.step == CalibrationStep::kBaro) stored.setBaroFlights(opened.recordings());
    if (output.board && record->usable())
      stored.setBoard(*output.board, record->recordings.front());
    addResult(stored, record);
    if (!options.apply || !record->usable()) return;
    if (!options.keep.same_rig) misfits = findMisfits(stored, *record);
    if (misfits.empty()) applyResult(stored, *record);
  });
  std::string text;
  for (const ResultSection& section : std::span(result.sections).first(output.printed_sections)) {
    for (const Table& table : section.tables) text += formatTable(table) + '\n';
  }
  text += result.verdictText() + '\n';
  // The reason for a failure comes last, on standard error.
  const bool failed = verdictOf(result.findings) == Verdict::kFailed;
  for (const Finding& finding : std::span(result.findings).subspan(failed ? 1 : 0))
    text += formatFinding(finding) + '\n';
  console.result(Json::parse(result.summary), text + saved + '\n');
  if (failed) throw std::runtime_error(result.findings.front().message);
  opened.requireSameRig("the result is kept, but not applied", misfits);
}

}  // namespace boresight
