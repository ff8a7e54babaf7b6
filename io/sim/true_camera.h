#pragma once

#include "io/sim/scenario.h"

namespace boresight {

/// A camera of the scenario as it really is at `time_s` on the IMU's clock: its lens, its readout,
/// its pose on the body without the vibration, and its time offset with the drift up to then but
/// without the jitter. It is for judging an estimate, and no log carries it.
[[nodiscard]] Camera trueCamera(const Scenario& scenario, std::size_t number, double time_s);

/// What the cameras' common clock adds to every camera's time offset at `time_s`.
[[nodiscard]] Nanoseconds clockError(const Scenario& scenario, double time_s);

/// How late the stamps of the exposures at `time_s` are. Cameras triggered together share it.
[[nodiscard]] Nanoseconds stampJitter(const Scenario& scenario, double time_s);

}  // namespace boresight
