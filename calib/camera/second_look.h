#pragma once

#include "calib/camera/calibration.h"
#include "calib/target/detector.h"

namespace boresight {

/// The capture, with every point of the board looked for where the calibration predicts it: in the
/// views that were solved, and in those where only another camera found the board.
[[nodiscard]] Capture lookAgain(const CameraCalibration& first, const Executor& executor,
                                const Progress& progress);

/// It keeps references to the board and the lens.
[[nodiscard]] BoardPrediction predictionOf(const Board& board, const BoardShape& shape,
                                           const Lens& lens, const Pose& camera_from_board);

/// Every point of the board, looked for where a known lens and the corners found so far put it.
[[nodiscard]] Detection lookCloser(const Detector& detector, const Board& board, const Lens& lens,
                                   const Image& image, const Detection& found);

}  // namespace boresight
