#include "app/commands/calibrate.h"
#include "workbench/batch/flight_presentation.h"

namespace boresight {

void addCalibrateFlight(CLI::App& calibrate, Console& console) {
  struct Options : CalibrateOptions {
    std::vector<std::string> more_logs;
    std::string model = "auto";
  };
  const auto options = std::make_shared<Options>();
  CLI::App& command = addCalibrateCommand(
      calibrate, "flight",
      "The whole rig from ordinary flights, with no target and even with no rig", *options,
      console);
  command.add_option("MORE", options->more_logs, "Further flights of the same rig")
      ->excludes("--with");
  addModelOption(command, options->model,
                 "The lens model; auto keeps the rig's, or else chooses by the field of view");
  addRangeOptions(command, options->flight);
  command.callback([options, &console] {
    CalibrationInput input(*options, console);
    BatchInput flights{{input.log},
                       input.choice.rig,
                       options->flight.selection,
                       kLensModelNames.find(options->model)};
    for (const std::string& location : options->more_logs)
      flights.logs.push_back(input.opened.openLog(location));
    const Presentation result = presentFlight(calibrateFlight(
        flights, HeldOutPart::kChecked, Executor(options->flight.threads), input.progress));
    finishCalibration({CalibrationStep::kFlight, result, result.apply ? 2U : 1U}, input.previous,
                      input.opened, *options, console);
  });
}

}  // namespace boresight
