#include "app/commands/calibrate.h"

#include "calib/target/detection_cache.h"
#include "core/rig/overlay.h"
#include "io/log/stream_choice.h"
#include "io/open/open_log.h"
#include "io/output/result_folder.h"

namespace boresight {

void addCalibrate(CLI::App& app, Console& console) {
  CLI::App& calibrate = *app.add_subcommand("calibrate", "Calibrate a rig from a recording");
  calibrate.require_subcommand(1);
  addCalibrateCameras(calibrate, console);
  addCalibrateImu(calibrate, console);
  addCalibrateNoise(calibrate, console);
  addCalibrateBaro(calibrate, console);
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
  addThreadsOption(command, options.flight.threads);
  addJsonFlag(command, console);
  return command;
}

void addTargetOptions(CLI::App& command, CalibrateOptions& options) {
  command
      .add_option("--target", options.target,
                  "The target's YAML file (default: the log's target.yaml)")
      ->type_name("FILE");
  addRangeOptions(command, options.flight);
  command.add_flag("--no-cache", options.no_cache, "Neither read nor store detections");
}

void checkCalibrationFolder(const CalibrateOptions& options) {
  options.flight.guard().check(options.out / kSummaryFile, FileKind::kCalibrationSummary);
}

CalibrationInput::CalibrationInput(const CalibrateOptions& options, Console& console)
    : progress(console.reporter()) {
  checkCalibrationFolder(options);
  const Selection& selection = options.flight.selection;
  Findings notices;
  choice = {.rig = options.flight.loadRig(notices),
            .cameras = selection.cameras,
            .from_s = selection.from_s.value_or(0.0),
            .to_s = selection.to_s.value_or(INFINITY),
            .cache = options.no_cache ? "" : userCacheFolder()};
  log = bindStreams(options.flight.openLog(choice.rig, progress), choice.rig);
  console.warn(notices);
  console.warn(log->index().notices);
  previous = layOver(log->index().rig, choice.rig.value_or(Rig{}));
  // Without a given rig, drop the log's uncalibrated cameras, so that a stream which is left out of
  // the calibration does not end up in the result.
  if (!choice.rig || choice.rig->cameras.empty())
    std::erase_if(previous.cameras, [](const Camera& camera) { return !camera.lens; });
}

Target targetOf(const CalibrateOptions& options) {
  if (!options.target.empty()) return readTarget(YamlValue::load(options.target));
  if (const std::optional<Target> target = targetOfLog(options.flight.log)) return *target;
  throw CLI::RequiredError("--target");
}

void finishCalibration(const Presentation& result, std::size_t printed_sections,
                       const Rig& previous, const CalibrateOptions& options, Console& console) {
  const std::string saved =
      saveResults(options.out, filesOf(result, previous), options.flight.guard({options.target}));
  std::string text;
  for (const ResultSection& section : std::span(result.sections).first(printed_sections)) {
    for (const Table& table : section.tables) text += formatTable(table) + '\n';
  }
  text += result.verdictText() + '\n';
  for (const Finding& finding : result.findings) text += formatFinding(finding) + '\n';
  console.result(Json::parse(result.summary), text + saved + '\n');
  if (verdictOf(result.findings) == Verdict::kFailed)
    throw std::runtime_error(result.findings.front().message);
}

}  // namespace boresight
