#pragma once

#include "workbench/report/flight_charts.h"

namespace boresight {

/// A column for each run: its errors, its time per frame, and its restarts and warnings.
[[nodiscard]] Table figuresTable(std::span<const NamedRun> runs);

/// A column for each run, and a row for each parameter on which they differ. The rig and the
/// barometer model count too.
[[nodiscard]] Table differencesTable(std::span<const NamedRun> runs);

}  // namespace boresight
