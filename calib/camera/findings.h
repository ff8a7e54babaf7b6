#pragma once

#include "calib/camera/calibration.h"

namespace boresight {

/// All that a user should know about it, the capture's findings included, the gravest first.
[[nodiscard]] Findings judgeCalibration(const CameraCalibration& calibration);

}  // namespace boresight
