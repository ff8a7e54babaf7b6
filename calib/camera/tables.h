#pragma once

#include "calib/camera/calibration.h"
#include "calib/result/presentation.h"
#include "io/report/canvas.h"

// A calibration in words and numbers, for the terminal, the window and the report alike.
namespace boresight {

/// One row for each camera.
[[nodiscard]] Table summaryTable(const CameraCalibration& calibration);
/// A camera's numbers and their deviations, beside those of the previous rig if it has that camera.
[[nodiscard]] Table parameterTable(const CameraCalibration& calibration, std::size_t camera,
                                   const Rig& previous);
/// The held-out error of each model that was tried, in one sentence; empty if there was one.
[[nodiscard]] std::string modelChoiceText(const CameraResult& camera);

}  // namespace boresight
