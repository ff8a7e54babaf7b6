#pragma once

#include <memory>
#include <string_view>

#include "io/log/log.h"
#include "io/sim/scenario.h"

namespace boresight {

inline constexpr std::string_view kSimulatedPrefix = "sim:";
/// The stamp of a scenario's time zero, on the IMU's clock.
inline constexpr Nanoseconds kSimulatedEpoch = 1'000'000'000 * kSecond;

/// A log whose samples are made when asked for: the same ones for a seed, in any order.
[[nodiscard]] std::shared_ptr<const Log> simulate(Scenario scenario);

}  // namespace boresight
