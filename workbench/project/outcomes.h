#pragma once

#include "io/log/playback.h"
#include "workbench/analysis/analysis.h"
#include "workbench/doctor/examination.h"
#include "workbench/project/project.h"

// What a project remembers of its flights.
namespace boresight {

/// The figures of a finished run with the project's rig and parameters.
[[nodiscard]] FlightOutcome outcomeOf(const Project& project, const Analysis& flight,
                                      const LogIndex& index, const Selection& selection);
/// The doctor's findings on the project's rig.
[[nodiscard]] DoctorOutcome outcomeOf(const Project& project, const Examination& examined,
                                      const Selection& selection);

/// Whether the log is a flight that the doctor examines without being asked. One that is simulated
/// as it is read brings its own rig, and is costly to render.
[[nodiscard]] bool isExaminedUnasked(const LogIndex& index);

/// The recording's outcomes if they are of the present rig and parameters, and otherwise null.
[[nodiscard]] const FlightOutcome* currentOutcome(const Recording& recording,
                                                  const std::string& setup_digest);
[[nodiscard]] const DoctorOutcome* currentDoctorOutcome(const Project& project,
                                                        const Recording& recording);

/// "ATE 4.2 mm", "not scored" or "no poses".
[[nodiscard]] std::string describeError(const FlightOutcome& outcome);
/// "1 error, 2 warnings"; empty if there are none.
[[nodiscard]] std::string describeCounts(const FindingCounts& counts);

}  // namespace boresight
