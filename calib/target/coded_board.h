#pragma once

#include "calib/target/detection.h"
#include "calib/target/markers.h"

namespace boresight {

/// For the markers of that board, numbered as it lists them.
[[nodiscard]] MarkerReader readerFor(const Board& board);

/// One marker that can be read is enough: the board is grown from it, and the other markers need
/// only resemble those that should be there.
[[nodiscard]] Detection findCodedBoard(const GreyPyramid& pyramid, const Board& board,
                                       const MarkerReader& reader);

}  // namespace boresight
