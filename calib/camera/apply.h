#pragma once

#include "calib/camera/calibration.h"

namespace boresight {

/// The previous rig with the calibrated cameras in place of those of the same names. A group of
/// cameras stays where the first of them that was calibrated before stood, against the IMU too; all
/// else is kept. Throws an Error for a calibration that failed.
[[nodiscard]] Rig applyCalibration(const Rig& previous, const CameraCalibration& calibration);

}  // namespace boresight
