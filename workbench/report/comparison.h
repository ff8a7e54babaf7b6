#pragma once

#include "workbench/report/flight_charts.h"

namespace boresight {

/// A column for each run: its errors and residuals, its tracks' life, its time per frame, and its
/// restarts and warnings.
[[nodiscard]] Table figuresTable(std::span<const NamedRun> runs);

/// A column for each run, and a row for each parameter and each value of the rig on which they
/// differ. The barometer model counts too.
[[nodiscard]] Table differencesTable(std::span<const NamedRun> runs);

}  // namespace boresight
