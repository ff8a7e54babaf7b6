#pragma once

#include <span>
#include <vector>

#include "calib/target/placement.h"

namespace boresight {

/// One way to number a view of a board without markers, and where the board then stands.
struct Numbering {
  Placement placement;
  Pose camera_from_board;
};

/// Every way to number that detection, its own among them. `camera_from_board` is for its own.
[[nodiscard]] std::vector<Numbering> numberingsOf(const Board& board, const Detection& detection,
                                                  const Pose& camera_from_board);

struct NearestNumbering {
  const Numbering* numbering;
  double
      distance;  ///< From the expected pose, roughly as an angle in radians seen from the camera.
};

[[nodiscard]] NearestNumbering nearestNumbering(const Board& board,
                                                std::span<const Numbering> numberings,
                                                const Pose& expected);

}  // namespace boresight
