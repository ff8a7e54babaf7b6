#pragma once

#include "calib/camera/calibration.h"

namespace boresight {

/// Returns the previous rig with the calibrated cameras replacing those of the same names. Each
/// group is anchored at the first of its cameras that was calibrated before, which keeps its pose,
/// also relative to the IMU. All else is kept. Throws an Error for a calibration that failed.
[[nodiscard]] Rig applyCalibration(const Rig& previous, const CameraCalibration& calibration);

}  // namespace boresight
