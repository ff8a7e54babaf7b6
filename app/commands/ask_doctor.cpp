#include "app/commands/ask_doctor.h"

#include "workbench/doctor/doctor.h"

namespace boresight {

void addDoctorFlags(CLI::App& command, std::optional<bool>& asked, const std::string& when) {
  CLI::Option* doctor = command.add_flag_callback(
      "--doctor", [&asked] { asked = true; }, "Also ask the doctor, as is done " + when);
  command.add_flag_callback(
             "--no-doctor", [&asked] { asked = false; }, "Never ask it")
      ->excludes(doctor);
}

std::optional<Examination> askDoctor(const std::shared_ptr<const Log>& log,
                                     const std::optional<Rig>& rig, const FlightOptions& options,
                                     Console& console) {
  try {
    return examine(log, rig, options.selection, Executor(options.threads), console.reporter());
  } catch (const Error& error) {
    console.note(std::string("warning: the doctor could not check: ") + error.what());
    return std::nullopt;
  }
}

}  // namespace boresight
