#include <fmt/core.h>

#include "app/commands/commands.h"
#include "calib/camera/results.h"
#include "calib/camera/tables.h"
#include "calib/target/detection_cache.h"
#include "core/exchange/import_rig.h"
#include "core/log/open_log.h"
#include "core/rig/overlay.h"

namespace boresight {
namespace {

struct CalibrateOptions {
  FlightOptions flight;
  std::filesystem::path target;
  std::string model = "auto";
  std::vector<std::string> thermal;
  std::vector<std::string> excluded;
  bool no_cache = false;
  std::filesystem::path out;
};

/// Each is an image's file name, or a camera and the image's number as in "cam0:12".
void excludeViews(Capture& capture, const std::vector<std::string>& names) {
  for (const std::string& name : names) {
    bool found = false;
    for (View& view : capture.views) {
      const bool named =
          name == fmt::format("{}:{}", capture.cameras[view.camera].camera.name, view.image) ||
          ("/" + capture.nameOf(view)).ends_with("/" + name);
      view.excluded = view.excluded || named;
      found = found || named;
    }
    if (!found && !capture.views.empty()) {
      throw Error(
          {"--exclude"}, "no view is named " + excerpt(name),
          "Give a file's name, or a camera and image from summary.json's views, such as cam0:12");
    }
  }
}

void calibrateCamerasCommand(const CalibrateOptions& options, Console& console) {
  const FlightOptions& flight = options.flight;
  const std::shared_ptr<const Log> log = openLog(flight.log);
  const std::optional<Target> target = options.target.empty()
                                           ? targetOfLog(flight.log)
                                           : readTarget(YamlValue::load(options.target));
  if (!target) throw CLI::RequiredError("--target");
  Notices notices = log->index().notices;
  const CaptureOptions choice{.rig = importRigs(flight.rigs, notices),
                              .cameras = flight.selection.cameras,
                              .thermal = options.thermal,
                              .from_s = flight.selection.from_s.value_or(0.0),
                              .to_s = flight.selection.to_s.value_or(INFINITY),
                              .cache = options.no_cache ? "" : userCacheFolder()};
  console.warn(notices);
  const Executor executor(flight.threads);
  const Progress progress = [&](const std::string& stage, double share) {
    console.progress(stage, share);
  };
  Capture capture = captureTarget(log, *target, choice, executor, partOf(progress, 0.0, 0.6));
  excludeViews(capture, options.excluded);
  const CameraCalibration calibration =
      calibrateCameras(std::move(capture), kLensModelNames.find(options.model), executor,
                       partOf(progress, 0.6, 1.0));

  // A stream of the log that was left out is no camera of the rig.
  Rig previous = layOver(log->index().rig, choice.rig.value_or(Rig{}));
  if (!choice.rig || choice.rig->cameras.empty())
    std::erase_if(previous.cameras, [](const Camera& camera) { return !camera.lens; });
  const std::string done = saveCalibration(calibration, previous, options.out);
  std::string text =
      formatTable(summaryTable(calibration)) + '\n' + verdictText(calibration.verdict()) + '\n';
  for (const Finding& finding : calibration.findings) text += "- " + finding.message + '\n';
  console.result(Json::parse(cameraSummary(calibration)), text + done + '\n');
  if (calibration.verdict() == Verdict::kFailed)
    throw std::runtime_error(calibration.findings.front().message);
}

}  // namespace

void addCalibrate(CLI::App& app, Console& console) {
  CLI::App& calibrate = *app.add_subcommand("calibrate", "Calibrate a rig from a recording");
  calibrate.require_subcommand(1);
  const auto options = std::make_shared<CalibrateOptions>();
  CLI::App& command =
      *calibrate.add_subcommand("cameras", "Lenses and camera poses, from views of a target");
  addLogArgument(command, options->flight.log)->required();
  command
      .add_option("--target", options->target,
                  "The target's YAML file (default: the log's target.yaml)")
      ->type_name("FILE");
  command.add_option("--out", options->out, "The folder for rig.yaml, report.pdf and summary.json")
      ->type_name("DIR")
      ->required();
  std::vector<std::string> models{"auto"};
  for (const LensModel model : kCalibratedModels) models.push_back(kLensModelNames[model]);
  command.add_option("--model", options->model, "The lens model; auto chooses for each camera")
      ->check(CLI::IsMember(models))
      ->capture_default_str();
  addNamesOption(command, "--thermal", options->thermal,
                 "Mark these cameras as thermal in the rig; 16-bit ones are already");
  addNamesOption(command, "--exclude", options->excluded,
                 "Leave out these views, such as left07.png,cam1:12");
  addRigOptions(command, options->flight);
  addRangeOptions(command, options->flight);
  command.add_flag("--no-cache", options->no_cache, "Neither read nor store detections");
  addThreadsOption(command, options->flight.threads);
  addJsonFlag(command, console);
  command.callback([options, &console] { calibrateCamerasCommand(*options, console); });
}

}  // namespace boresight
