#include <fmt/core.h>

#include "app/commands/commands.h"
#include "core/params/params_file.h"
#include "core/text/files.h"
#include "core/text/strings.h"
#include "workbench/project/project_file.h"

namespace boresight {

CLI::Validator numberBetween(double min, double max) {
  return {[=](const std::string& text) {
            const double value = parseNumber(text).value_or(NAN);
            return value >= min && value <= max
                       ? std::string()
                       : fmt::format("{} is not a number from {:g} to {:g}", excerpt(text), min,
                                     max);
          },
          ""};
}

CLI::Option* addLogArgument(CLI::App& command, FlightOptions& options) {
  CLI::Option* log = command.add_option("LOG", options.source.location,
                                        "A ROS 1 or 2 bag, MCAP, ULog, EuRoC or KITTI folder, "
                                        "images, videos, an IMU's CSV file, or sim:SCENARIO");
  addSecondLogOptions(command, options, log);
  return log;
}

void addSecondLogOptions(CLI::App& command, FlightOptions& options, CLI::Option* log) {
  command
      .add_option("--with", options.source.with,
                  "A second log of the same flight, such as the autopilot's")
      ->type_name("LOG")
      ->allow_extra_args(false)
      ->needs(log);
  command
      .add_option("--stream", options.source.streams,
                  "Use this of several IMUs, poses or the like; 'boresight info' lists them")
      ->type_name("NAME")
      ->allow_extra_args(false)
      ->needs(log);
}

void addReferenceOption(CLI::App& command, FlightOptions& options) {
  command
      .add_option_function<std::string>(
          "--reference",
          [&options](const std::string& name) {
            options.reference = kReferenceNames.find(name).value();
          },
          "What to score against. 'auto' is ground truth, else GPS; 'loop' says that the flight "
          "ended where it began; 'batch' solves the whole log first, as 'tune' and the window do "
          "for a log with neither")
      ->check(CLI::IsMember(kReferenceNames.all()));
}

void addNamesOption(CLI::App& command, const std::string& flag, std::vector<std::string>& names,
                    const std::string& help) {
  command.add_option(flag, names, help)
      ->type_name("NAMES")
      ->delimiter(',')
      ->allow_extra_args(false);
}

void addJsonFlag(CLI::App& command, Console& console) {
  command.add_flag_callback(
      "--json", [&console] { console.useJson(); },
      "Print one JSON document; messages go to standard error");
}

void addThreadsOption(CLI::App& command, int& threads) {
  command
      .add_option("--threads", threads, "Threads to use (default: all); never changes the result")
      ->type_name("N")
      ->check(numberBetween(1, 1024));
}

CLI::Validator projectByName() {
  return {[](std::string& name) {
            if (!isProjectFile(name) && isThere(name + kProjectExtension))
              name += kProjectExtension;
            return std::string(name.empty() ? "it names no project" : "");
          },
          ""};
}

void addProjectOption(CLI::App& command, FlightOptions& options) {
  if (command.get_option_no_throw("--project") != nullptr) return;
  command
      .add_option(
          "--project", options.project,
          "Take the rig, the parameters and the target from this; other options are laid over it")
      ->transform(projectByName())
      ->type_name("FILE");
}

void requireOwnRig(CLI::App& command, CLI::Option& flag) {
  flag.needs("--project");
  for (const char* other : {"--rig", "--bind"}) {
    if (CLI::Option* option = command.get_option_no_throw(other)) flag.excludes(option);
  }
}

void addTargetOption(CLI::App& command, FlightOptions& options, const std::string& help) {
  command.add_option("--target", options.target, help)->type_name("FILE");
}

void addRigFiles(CLI::App& command, FlightOptions& options) {
  command
      .add_option(
          "--rig", options.rigs,
          "A rig.yaml, another tool's calibration, or a log; later ones add to earlier ones")
      ->type_name("PATH")
      ->allow_extra_args(false);
  command
      .add_option("--bind", options.bindings,
                  "Give a camera of the rig its topic, such as cam0=/left/image_raw")
      ->type_name("CAMERA=TOPIC")
      ->allow_extra_args(false);
}

void addRigOptions(CLI::App& command, FlightOptions& options) {
  addProjectOption(command, options);
  addRigFiles(command, options);
  addNamesOption(command, "--cameras", options.selection.cameras,
                 "Use only these, such as cam0,cam2");
}

void addParamsOptions(CLI::App& command, FlightOptions& options) {
  addProjectOption(command, options);
  addParamsFiles(command, options);
}

void addParamsFiles(CLI::App& command, FlightOptions& options) {
  command
      .add_option("--params", options.params,
                  "A params.yaml, or a preset: " + joinNames(presetNames()))
      ->type_name("FILE_OR_PRESET");
  command
      .add_option("--baro-model", options.baro_model,
                  "A model from 'calibrate baro'; it switches the barometer on")
      ->type_name("FILE");
  command
      .add_option("--set", options.assignments,
                  "Change one parameter; 'boresight params' lists them")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
}

void addRangeOptions(CLI::App& command, FlightOptions& options) {
  command
      .add_option("--from", options.selection.from_s,
                  "Start this many seconds after the first image")
      ->type_name("S")
      ->check(numberBetween(0, 1e9));
  command
      .add_option("--to", options.selection.to_s, "Stop this many seconds after the first image")
      ->type_name("S")
      ->check(numberBetween(0, 1e9));
}

void addFlightOptions(CLI::App& command, FlightOptions& options) {
  addRigOptions(command, options);
  addParamsOptions(command, options);
  addRangeOptions(command, options);
  addReferenceOption(command, options);
  command.add_flag_callback(
      "--track-only", [&options] { options.mode = EstimatorMode::kTrackOnly; },
      "Only track features; needs no IMU or calibration");
  addThreadsOption(command, options.threads);
}

}  // namespace boresight
