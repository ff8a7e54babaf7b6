#pragma once

#include "calib/target/detection.h"
#include "calib/target/grey_pyramid.h"

namespace boresight {

/// A chessboard or a circle grid, whole or in part. Of the numberings that fit, it takes the one
/// with the printed shades and then the most upright one.
[[nodiscard]] Detection findPlainBoard(const GreyPyramid& pyramid, const Board& board);

}  // namespace boresight
