#pragma once

#include "app/commands/commands.h"
#include "calib/camera/capture.h"
#include "calib/result/presentation.h"

// The subcommands of `calibrate`, and what they share.
namespace boresight {

void addCalibrateCameras(CLI::App& calibrate, Console& console);
void addCalibrateImu(CLI::App& calibrate, Console& console);
void addCalibrateNoise(CLI::App& calibrate, Console& console);
void addCalibrateBaro(CLI::App& calibrate, Console& console);

struct CalibrateOptions {
  FlightOptions flight;
  std::filesystem::path target;
  bool no_cache = false;
  std::filesystem::path out;
};

/// Adds a subcommand with LOG, --out, --threads, --json and the rig's options.
CLI::App& addCalibrateCommand(CLI::App& calibrate, const std::string& name,
                              const std::string& description, CalibrateOptions& options,
                              Console& console);
/// Adds the options for a recording of a target: --target, --from, --to and --no-cache.
void addTargetOptions(CLI::App& command, CalibrateOptions& options);

/// Refuses a folder that holds another kind of result, before the work is done.
void checkCalibrationFolder(const CalibrateOptions& options);

struct CalibrationInput {
  /// Opens the log and the rigs, and prints their warnings.
  CalibrationInput(const CalibrateOptions& options, Console& console);

  std::shared_ptr<const Log> log;
  CaptureOptions choice;
  Rig previous;  ///< The rig that the result goes into.
  Progress progress;
};

[[nodiscard]] Target targetOf(const CalibrateOptions& options);

/// Saves the result into the options' folder, and prints the tables of its first
/// `printed_sections`, its verdict and its findings. Then it throws if the calibration failed.
void finishCalibration(const Presentation& result, std::size_t printed_sections,
                       const Rig& previous, const CalibrateOptions& options, Console& console);

}  // namespace boresight
