#pragma once

#include <span>
#include <vector>

#include "calib/target/detection.h"
#include "core/geometry/pose.h"

// A board without markers looks the same when it is turned, and a part of it when it is shifted.
namespace boresight {

/// Takes cells of a lattice to cells of the board.
struct Placement {
  int turns = 0;  ///< Quarter turns, anticlockwise, before the shift.
  Vector2i shift = Vector2i::Zero();

  [[nodiscard]] Vector2i operator()(Vector2i cell) const;
};

/// Those that put the most of these cells on the board.
[[nodiscard]] std::vector<Placement> bestPlacements(const Board& board,
                                                    std::span<const Vector2i> cells);

/// The other ways in which a detection could be numbered, and its own.
[[nodiscard]] std::vector<Placement> placementsOf(const Board& board, const Detection& detection);
[[nodiscard]] Detection renumbered(const Board& board, const Detection& detection,
                                   const Placement& placement);
/// Takes the board's frame as it was numbered to the frame as it is renumbered.
[[nodiscard]] Pose newFromOld(const Board& board, const Placement& placement);

/// The numbering that has the shades as they are printed, or inverted for a polarity of -1, where
/// that decides, and else the one whose x axis points most nearly along `way` in the image.
[[nodiscard]] Detection orientedAlong(const Board& board, const Detection& detection, int polarity,
                                      const Vector2d& way);
/// The direction of the board's x axis in the image.
[[nodiscard]] Vector2d wayOf(const Board& board, const Detection& detection);

}  // namespace boresight
