#pragma once

#include "app/commands/console.h"
#include "workbench/project/flight_options.h"
#include "workbench/tune/tune_folder.h"

namespace boresight {

/// Writes commands.txt: a line for a POSIX shell for each result that is missing.
void writeCommands(const TunePlan& plan, const FlightOptions& options, const TuneFolder& folder,
                   std::span<const TuneTrial> trials, const std::filesystem::path& out,
                   Console& console);

/// Writes summary.json, trials.csv, report.pdf and the best trial's params.yaml, and prints the
/// front.
void writeSearch(const TunePlan& plan, const TuneResult& result, const std::filesystem::path& out,
                 const OutputGuard& guard, Console& console);

}  // namespace boresight
