#include "app/commands/calibrate.h"
#include "calib/noise/noise_calibration.h"

namespace boresight {

void addCalibrateNoise(CLI::App& calibrate, Console& console) {
  const auto options = std::make_shared<CalibrateOptions>();
  CLI::App& command = addCalibrateCommand(
      calibrate, "noise", "The IMU's noise, from a log or a CSV file of an hour or more at rest",
      *options, console);
  Selection& selection = options->flight.selection;
  command.add_option("--from", selection.from_s, "Start this long after the first sample")
      ->type_name("S")
      ->check(numberBetween(0.0, 1e9));
  command.add_option("--to", selection.to_s, "Stop this long after the first sample")
      ->type_name("S")
      ->check(numberBetween(0.0, 1e9));
  addParamsOptions(command, options->flight);
  command.callback([options, &console] {
    CalibrationInput input(*options, console);
    const Presentation result = presentNoise(
        calibrateNoise(input.log, input.choice.from_s, input.choice.to_s, input.progress),
        input.previous, input.opened.project().params);
    finishCalibration({CalibrationStep::kNoise, result, result.sections.size()}, input.previous,
                      input.opened, *options, console);
  });
}

}  // namespace boresight
