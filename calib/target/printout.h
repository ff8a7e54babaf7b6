#pragma once

#include <string>

#include "io/board/board.h"
#include "io/report/canvas.h"

namespace boresight {

struct Printout {
  std::string pdf;
  std::string paper;  ///< Such as "A3, 420 x 297 mm".
};

/// At true scale on the smallest ISO sheet that holds it, with a ruler to check the print by.
[[nodiscard]] Printout printTarget(const Board& board);

/// The outlines of its dark parts and of its plate, in millimetres, for a laser or a plotter. The
/// holes of a chessboard are bevelled where they meet, which keeps the plate whole and moves no
/// corner.
[[nodiscard]] std::string cuttingSvg(const Board& board);
/// How every such file begins.
inline constexpr std::string_view kCuttingSvgStart =
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!-- A calibration target, by Boresight. -->\n";
/// Advice on the material to cut the target from.
[[nodiscard]] std::string cuttingAdvice(const Target& target);

/// As it is printed, that many pixels along its longer side.
[[nodiscard]] Picture pictureOf(const Board& board, int pixels);

}  // namespace boresight
