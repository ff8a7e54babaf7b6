#pragma once

#include <vector>

#include "calib/target/grey_pyramid.h"
#include "calib/target/homography.h"

namespace boresight {

/// A point and its neighbours, which may be part of a lattice. The point is at (0, 0), and the
/// lattice's axes are seen as a board's are from its front.
struct LatticeSeed {
  std::vector<PlaneMatch> matches;
  /// 1 if the discs are dark or, for crossings, if the quadrant between the two axes is.
  int polarity = 1;
  double disc_radius = 0.0;  ///< In cells.
};

/// The likeliest first.
[[nodiscard]] std::vector<LatticeSeed> crossingSeeds(const GreyPyramid& pyramid, int level);
[[nodiscard]] std::vector<LatticeSeed> discSeeds(const GreyPyramid& pyramid, int level);

}  // namespace boresight
