#pragma once

#include "calib/camera/calibration.h"

namespace boresight {

/// The capture, with every point of the board looked for where the calibration predicts it: in the
/// views that were solved, and in those where only another camera found the board.
[[nodiscard]] Capture lookAgain(const CameraCalibration& first, const Executor& executor,
                                const Progress& progress);

}  // namespace boresight
