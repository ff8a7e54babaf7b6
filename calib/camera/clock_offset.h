#pragma once

#include "calib/camera/calibration.h"

namespace boresight {

/// What must be added to the time offset of the link's second camera for the board to move alike in
/// both. Empty unless that clearly explains their views, and pairs other images than before.
[[nodiscard]] std::optional<Nanoseconds> findClockOffset(const CameraCalibration& calibration,
                                                         const CameraLink& link,
                                                         const Executor& executor,
                                                         const Progress& progress);

}  // namespace boresight
