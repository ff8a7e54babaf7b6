#include <fmt/core.h>

#include "app/commands/calibrate.h"
#include "calib/camera/camera_presentation.h"
#include "calib/camera/lens_fit.h"
#include "core/text/strings.h"

namespace boresight {
namespace {

struct CameraOptions : CalibrateOptions {
  std::string model = "auto";
  std::vector<std::string> thermal;
  std::vector<std::string> visual;
  std::vector<std::string> excluded;
};

/// Each name is an image's file name, or a camera and the image's number as in "cam0:12".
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

void calibrateCamerasCommand(const CameraOptions& options, Console& console) {
  CalibrationInput input(options, console);
  input.choice.thermal = options.thermal;
  input.choice.visual = options.visual;
  const Executor executor(options.flight.threads);
  const Target target = input.target(options);
  Capture capture =
      captureTarget(input.log, target, input.choice, executor, partOf(input.progress, 0.0, 0.6));
  excludeViews(capture, options.excluded);
  const Presentation result =
      presentCameras(calibrateCameras(std::move(capture), kLensModelNames.find(options.model),
                                      executor, partOf(input.progress, 0.6, 1.0)),
                     input.previous);
  finishCalibration({CalibrationStep::kCameras, result, 1, target}, input.previous, input.opened,
                    options, console);
}

}  // namespace

void addCalibrateCameras(CLI::App& calibrate, Console& console) {
  const auto options = std::make_shared<CameraOptions>();
  CLI::App& command = addCalibrateCommand(
      calibrate, "cameras", "Lenses and camera poses, from views of a target", *options, console);
  addTargetOptions(command, *options);
  addModelOption(command, options->model, "The lens model; auto chooses for each camera");
  addNamesOption(command, "--thermal", options->thermal,
                 "Mark these cameras as thermal in the rig; 16-bit ones are already");
  addNamesOption(command, "--visual", options->visual, "Mark these 16-bit cameras as visual");
  addNamesOption(command, "--exclude", options->excluded,
                 "Leave out these views, such as left07.png,cam1:12");
  command.callback([options, &console] { calibrateCamerasCommand(*options, console); });
}

}  // namespace boresight
