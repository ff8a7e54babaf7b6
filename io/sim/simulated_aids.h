#pragma once

#include "io/log/log.h"
#include "io/sim/scenario.h"

namespace boresight {

/// The range finder, barometer, autopilot and receiver of a scenario in the open air, made once
/// for the whole flight. `epoch` is the stamp of its time zero.
[[nodiscard]] Samples simulateAids(const Scenario& scenario, Nanoseconds epoch);

}  // namespace boresight
