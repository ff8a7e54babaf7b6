#pragma once

#include "calib/camera/calibration.h"
#include "io/report/canvas.h"

// Pictures in which to check a calibration by eye. They read the log, and so are slow.
namespace boresight {

/// An image as it was recorded, stretched to its own range of values.
[[nodiscard]] Picture pictureOf(const Image& image);

/// That view as a pinhole camera would have seen it. Empty without a lens.
[[nodiscard]] Picture undistortedView(const CameraCalibration& calibration, std::size_t view);

/// Chooses two views of one instant to overlay. The first is the base, and is visual rather than
/// thermal if there is a choice.
[[nodiscard]] std::optional<std::pair<std::size_t, std::size_t>> overlayPair(
    const CameraCalibration& calibration, std::size_t view);
/// The second in colour over the first in grey. They line up in the plane of the board.
[[nodiscard]] Picture overlaidViews(const CameraCalibration& calibration, std::size_t under,
                                    std::size_t over);

}  // namespace boresight
