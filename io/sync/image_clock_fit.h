#pragma once

#include <optional>

#include "io/sync/camera_turn.h"
#include "io/sync/gyro_clock_fit.h"

namespace boresight {

/// The map from an IMU's clock to a camera's, with no guess of the offset. The turns may have been
/// measured with a lens that is only roughly right. Empty unless one offset fits clearly best. It
/// has neither a drift nor a rotation.
[[nodiscard]] std::optional<ClockFit> fitClockToTurns(std::span<const CameraTurn> turns,
                                                      std::span<const ImuSample> imu);

}  // namespace boresight
