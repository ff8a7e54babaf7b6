#pragma once

#include <span>
#include <vector>

#include "calib/target/placement.h"

namespace boresight {

/// One way to number the corners of a board without markers, and the pose that it implies.
struct Numbering {
  Placement placement;
  Pose camera_from_board;
};

/// Every valid numbering of the detection, including its current one, to which `camera_from_board`
/// belongs.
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
