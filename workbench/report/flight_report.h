#pragma once

#include "workbench/doctor/examination.h"
#include "workbench/report/flight_charts.h"

namespace boresight {

/// The bytes of a PDF file about the first run, compared with any others. `examined` is what the
/// doctor has found with that run's rig, and null if it has not been asked.
[[nodiscard]] std::string flightReport(const LogIndex& log, std::span<const NamedRun> runs,
                                       const Examination* examined);

}  // namespace boresight
