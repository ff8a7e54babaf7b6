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

/// The placements that put the most of these cells on the board.
[[nodiscard]] std::vector<Placement> bestPlacements(const Board& board,
                                                    std::span<const Vector2i> cells);

/// Every way in which a detection could be numbered, including its current one.
[[nodiscard]] std::vector<Placement> placementsOf(const Board& board, const Detection& detection);
[[nodiscard]] Detection renumbered(const Board& board, const Detection& detection,
                                   const Placement& placement);
/// Takes the board's frame as it was numbered to the frame as it is renumbered.
[[nodiscard]] Pose newFromOld(const Board& board, const Placement& placement);

/// Renumbers the detection. It prefers a numbering with that polarity (1 as printed, -1 inverted),
/// and then the one whose x axis points most nearly along `way` in the image.
[[nodiscard]] Detection orientedAlong(const Board& board, const Detection& detection, int polarity,
                                      const Vector2d& way);
/// The direction of the board's x axis in the image.
[[nodiscard]] Vector2d xAxisInImage(const Board& board, const Detection& detection);

}  // namespace boresight
