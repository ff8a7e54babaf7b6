#pragma once

#include <array>
#include <functional>
#include <vector>

#include "calib/target/grey_pyramid.h"

namespace boresight {

/// A quadrilateral that may be a marker's border.
struct Quad {
  std::array<Vector2d, 4> corners;  ///< Anticlockwise as seen.
  int polarity = 1;                 ///< 1 if it is darker than what surrounds it.

  [[nodiscard]] Vector2d centre() const {
    return 0.25 * (corners[0] + corners[1] + corners[2] + corners[3]);
  }
  [[nodiscard]] double shortestSide() const;
};

/// Searches each pyramid level and polarity in turn, the cheapest first, and passes the
/// quadrilaterals to `visit` until it returns true.
void searchQuads(const GreyPyramid& pyramid,
                 const std::function<bool(const std::vector<Quad>&)>& visit);

}  // namespace boresight
