#pragma once

#include "workbench/report/flight_charts.h"

namespace boresight {

/// The bytes of a PDF file about the first run, compared with any others.
[[nodiscard]] std::string flightReport(const LogIndex& log, std::span<const NamedRun> runs);

}  // namespace boresight
