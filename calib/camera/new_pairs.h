#pragma once

#include "calib/camera/calibration.h"

namespace boresight {

/// If cameras disagree because their clocks are offset, returns the capture with the time offsets
/// corrected and the images paired again. Otherwise empty.
[[nodiscard]] std::optional<Capture> pairAnew(const CameraCalibration& first,
                                              const Executor& executor, const Progress& progress);

}  // namespace boresight
