#pragma once

#include "calib/target/detection.h"
#include "calib/target/markers.h"

namespace boresight {

/// A reader for that board's markers, whose ids are indices into `board.markers()`.
[[nodiscard]] MarkerReader readerFor(const Board& board);

/// One marker that can be read is enough: the board is grown from it, and the other markers need
/// only resemble those that should be there.
[[nodiscard]] Detection findCodedBoard(const GreyPyramid& pyramid, const Board& board,
                                       const MarkerReader& reader);

}  // namespace boresight
