#include "app/commands/calibrate.h"
#include "calib/baro/baro_calibration.h"

namespace boresight {

void addCalibrateBaro(CLI::App& calibrate, Console& console) {
  struct Options : CalibrateOptions {
    std::vector<std::string> logs;
    TrainingOptions training;
  };
  const auto options = std::make_shared<Options>();
  CLI::App& command = *calibrate.add_subcommand(
      "baro", "The barometer's error in fast flight, from three or more flights with GPS");
  command
      .add_option("LOG", options->logs,
                  "One for each flight, such as the autopilot's; the last quarter are held out")
      ->required();
  command
      .add_option("--out", options->out, "The folder for the models, report.pdf and summary.json")
      ->type_name("DIR")
      ->required();
  command
      .add_option("--rig", options->flight.rigs,
                  "Needed only to say how an IMU is mounted whose x is not forward")
      ->type_name("PATH")
      ->allow_extra_args(false);
  command
      .add_option("--seed", options->training.seed,
                  "Chooses the networks' first weights and batches")
      ->type_name("N")
      ->capture_default_str();
  command.add_option("--epochs", options->training.epochs, "How long the networks train")
      ->type_name("N")
      ->check(numberBetween(1, 10000))
      ->capture_default_str();
  addProjectOption(command, options->flight);
  addResultOptions(command, *options);
  addThreadsOption(command, options->flight.threads);
  addJsonFlag(command, console);
  command.callback([options, &console] {
    CommandProject opened = startCalibration(*options, console);
    std::vector<std::shared_ptr<const Log>> logs;
    logs.reserve(options->logs.size());
    for (const std::string& location : options->logs) logs.push_back(opened.openLog(location));
    const Rig rig = opened.project().rig.rig;
    const Presentation result = presentBaro(calibrateBaro(
        logs, rig, options->training, Executor(options->flight.threads), console.reporter()));
    finishCalibration({CalibrationStep::kBaro, result}, rig, opened, *options, console);
  });
}

}  // namespace boresight
