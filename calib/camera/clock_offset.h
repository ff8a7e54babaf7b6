#pragma once

#include "calib/camera/calibration.h"

namespace boresight {

/// The correction to the time offset of the link's second camera that makes the board move alike in
/// both. Empty unless it clearly explains their views better, and changes the pairing.
[[nodiscard]] std::optional<Nanoseconds> findClockOffset(const CameraCalibration& calibration,
                                                         const CameraLink& link,
                                                         const Executor& executor,
                                                         const Progress& progress);

}  // namespace boresight
