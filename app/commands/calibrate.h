#pragma once

#include "app/commands/command_project.h"
#include "calib/camera/capture.h"
#include "calib/result/presentation.h"

// The subcommands of `calibrate`, and what they share.
namespace boresight {

void addCalibrateCameras(CLI::App& calibrate, Console& console);
void addCalibrateImu(CLI::App& calibrate, Console& console);
void addCalibrateNoise(CLI::App& calibrate, Console& console);
void addCalibrateFlight(CLI::App& calibrate, Console& console);
void addCalibrateBaro(CLI::App& calibrate, Console& console);

struct CalibrateOptions {
  FlightOptions flight;
  KeepOptions keep;
  bool apply = false;
  bool no_cache = false;
  std::filesystem::path out;
};

/// Adds a subcommand with LOG, --out, --threads, --json and the rig's options.
CLI::App& addCalibrateCommand(CLI::App& calibrate, const std::string& name,
                              const std::string& description, CalibrateOptions& options,
                              Console& console);
/// Adds the options for a recording of a target: --target, --from, --to and --no-cache.
void addTargetOptions(CLI::App& command, CalibrateOptions& options);

/// Adds --model, whose value is "auto" or a lens model's name.
void addModelOption(CLI::App& command, std::string& model, const std::string& help);
/// Adds --keep, --apply and --same-rig.
void addResultOptions(CLI::App& command, CalibrateOptions& options);

/// Builds the project, after refusing a folder that holds another kind of result.
[[nodiscard]] CommandProject startCalibration(const CalibrateOptions& options, Console& console);

struct CalibrationInput {
  /// Opens the project, the log and the rigs, and prints their warnings.
  CalibrationInput(const CalibrateOptions& options, Console& console);

  /// That of --target, else the one that the project or the log states for the recording, else the
  /// one that the project last used.
  [[nodiscard]] Target target(const CalibrateOptions& options) const;

  CommandProject opened;
  std::shared_ptr<const Log> log;
  CaptureOptions choice;
  Rig previous;  ///< The rig that the result goes into.
  Progress progress;
};

/// What a step has made of its inputs.
struct CalibrationOutput {
  CalibrationStep step = CalibrationStep::kCameras;
  Presentation result;
  std::size_t printed_sections = 1;
  std::optional<Target> board = {};
};

/// Saves the result into the options' folder and, if asked, into the project. Prints the tables of
/// its first sections, its verdict and its findings. Then it throws if the calibration failed.
void finishCalibration(const CalibrationOutput& output, const Rig& previous, CommandProject& opened,
                       const CalibrateOptions& options, Console& console);

}  // namespace boresight
