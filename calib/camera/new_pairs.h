#pragma once

#include "calib/camera/calibration.h"

namespace boresight {

/// Where cameras disagree because their stamps do, the capture with their time offsets corrected
/// and their images paired by those. Otherwise empty.
[[nodiscard]] std::optional<Capture> pairAnew(const CameraCalibration& first,
                                              const Executor& executor, const Progress& progress);

}  // namespace boresight
