#pragma once

#include "app/commands/commands.h"
#include "workbench/doctor/examination.h"

// How a command that has other work asks the doctor on the side.
namespace boresight {

/// Adds --doctor and --no-doctor. `asked` stays empty without either; `when` says in which cases
/// the command then asks by itself.
void addDoctorFlags(CLI::App& command, std::optional<bool>& asked, const std::string& when);

/// Empty, with a warning, if the doctor cannot check: the command's own results must not be lost to
/// that.
[[nodiscard]] std::optional<Examination> askDoctor(const std::shared_ptr<const Log>& log,
                                                   const std::optional<Rig>& rig,
                                                   const FlightOptions& options, Console& console);

}  // namespace boresight
