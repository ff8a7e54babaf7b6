#pragma once

#include <CLI/CLI.hpp>

#include "app/commands/console.h"
#include "workbench/project/flight_options.h"

// Each function adds one subcommand, which throws to fail.
namespace boresight {

void addGui(CLI::App& app, Console& console);
void addProject(CLI::App& app, Console& console);
void addInfo(CLI::App& app, Console& console);
void addDoctor(CLI::App& app, Console& console);
void addRun(CLI::App& app, Console& console);
void addTune(CLI::App& app, Console& console);
void addFilter(CLI::App& app, Console& console);
void addEval(CLI::App& app, Console& console);
void addSimulate(CLI::App& app, Console& console);
void addExport(CLI::App& app, Console& console);
void addOverlap(CLI::App& app, Console& console);
void addParams(CLI::App& app, Console& console);
void addTarget(CLI::App& app, Console& console);
void addCalibrate(CLI::App& app, Console& console);

/// Options that several subcommands share.
/// Adds LOG, --with and --stream, and returns the LOG option.
CLI::Option* addLogArgument(CLI::App& command, FlightOptions& options);
void addSecondLogOptions(CLI::App& command, FlightOptions& options, CLI::Option* log);
void addReferenceOption(CLI::App& command, FlightOptions& options);
/// Adds an option that takes a comma-separated list of names.
void addNamesOption(CLI::App& command, const std::string& flag, std::vector<std::string>& names,
                    const std::string& help);
void addRangeOptions(CLI::App& command, FlightOptions& options);
void addJsonFlag(CLI::App& command, Console& console);
void addThreadsOption(CLI::App& command, int& threads);
/// Lets "quad" stand for quad.boresight, where that is there.
[[nodiscard]] CLI::Validator projectByName();
void addProjectOption(CLI::App& command, FlightOptions& options);
/// For a flag that stores something in the --project: it then takes no other rig.
void requireOwnRig(CLI::App& command, CLI::Option& flag);
void addTargetOption(CLI::App& command, FlightOptions& options, const std::string& help);
/// Adds --rig and --bind.
void addRigFiles(CLI::App& command, FlightOptions& options);
/// Adds --params, --baro-model and --set.
void addParamsFiles(CLI::App& command, FlightOptions& options);
/// These add --project too, and the first also --cameras.
void addRigOptions(CLI::App& command, FlightOptions& options);
void addParamsOptions(CLI::App& command, FlightOptions& options);
/// Adds the options for the rig, the parameters, and what to replay.
void addFlightOptions(CLI::App& command, FlightOptions& options);
/// A number from `min` to `max`. CLI11's own range lets NaN through.
[[nodiscard]] CLI::Validator numberBetween(double min, double max);

}  // namespace boresight
