#pragma once

#include <map>
#include <span>
#include <vector>

#include "calib/target/markers.h"
#include "io/board/board.h"

// Works out from images alone how markers lie beside each other.
namespace boresight {

/// Two markers that were seen side by side.
struct MarkerPair {
  int first = 0;
  int second = 0;
  Vector2i step;       ///< From the first to the second, in cells along the first one's axes.
  int turns = 0;       ///< Quarter turns of the second relative to the first.
  double pitch = 0.0;  ///< The cell's size over the marker's side.
};

/// Finds the neighbouring pairs among the markers of one image.
[[nodiscard]] std::vector<MarkerPair> pairMarkers(std::vector<MarkerDecoding> decodings);

struct MarkerPlace {
  Vector2i cell;
  int turns = 0;
};

struct MarkerLayout {
  std::map<int, MarkerPlace> places;  ///< By id. Cells count from the lower left.
  Vector2i size = Vector2i::Zero();
  double pitch = 0.0;
  bool chequered = false;  ///< Markers touch at their corners only, as on a ChArUco board.

  /// Rotates the whole layout by a quarter turn anticlockwise.
  void turn();
};

/// The largest layout that the pairs agree on, turned so that most markers are upright.
[[nodiscard]] MarkerLayout layOut(std::span<const MarkerPair> pairs);

}  // namespace boresight
