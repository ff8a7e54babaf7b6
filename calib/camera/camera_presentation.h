#pragma once

#include "calib/camera/calibration.h"
#include "calib/result/presentation.h"

namespace boresight {

/// `previous` is the rig that the result is compared with.
[[nodiscard]] Presentation presentCameras(CameraCalibration solved, const Rig& previous);
/// The text of summary.json.
[[nodiscard]] std::string cameraSummary(const CameraCalibration& calibration);

}  // namespace boresight
