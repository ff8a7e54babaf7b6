#pragma once

#include "calib/camera/calibration.h"
#include "calib/target/detector.h"

namespace boresight {

/// Returns the capture after a guided search for every board point where the calibration predicts
/// it. This covers the solved views, and those in which only another camera found the board.
[[nodiscard]] Capture lookAgain(const CameraCalibration& first, const Executor& executor,
                                const Progress& progress);

/// It keeps references to the board and the lens.
[[nodiscard]] BoardPrediction predictionOf(const Board& board, const BoardShape& shape,
                                           const Lens& lens, const Pose& camera_from_board);

/// A guided search for every board point, predicted from a known lens and the corners in `found`.
[[nodiscard]] Detection lookCloser(const Detector& detector, const Board& board, const Lens& lens,
                                   const Image& image, const Detection& found);

}  // namespace boresight
