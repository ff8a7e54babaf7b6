#pragma once

#include <span>
#include <vector>

#include "calib/target/homography.h"
#include "calib/target/quads.h"
#include "io/board/dictionary.h"

namespace boresight {

/// One way to read a quad as a marker.
struct MarkerDecoding {
  int id = 0;
  int errors = 0;  ///< Cells that differ from its code.
  bool mirrored = false;
  /// Its corners begin at the code's lower left, and go on to its lower right.
  Quad quad;

  /// Those corners, on a marker of that centre and side.
  [[nodiscard]] std::array<PlaneMatch, 4> matches(const Vector2d& centre, double side) const;
};

/// Reads quads as markers of a set, turned or mirrored in any way.
class MarkerReader {
 public:
  /// A decoding's id is an index into `codes`.
  MarkerReader(std::span<const MarkerCode> codes, int border_cells, int correctable_bits);

  /// The nearest codes; several where one is the mirror image of another.
  [[nodiscard]] std::vector<MarkerDecoding> read(const GreyPyramid& pyramid,
                                                 const Quad& quad) const;

 private:
  int side_;
  int border_;
  int most_errors_;
  /// Each code in four rotations and their mirror images.
  std::vector<std::uint64_t> appearances_;
};

/// The correlation of a code with what is seen of a marker; `view` maps its square, from (-0.5,
/// -0.5) at the lower left to (0.5, 0.5).
[[nodiscard]] double codeLikeness(const GreyPyramid& pyramid, const Homography& view,
                                  const MarkerCode& code, int border_cells);

}  // namespace boresight
