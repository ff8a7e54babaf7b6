#pragma once

#include <cstddef>

#include "estimator/report.h"

namespace boresight {

/// Whether the feature was found to stay on its pixel while the camera turns.
[[nodiscard]] inline bool isFixedInImage(const TrackReport& track) {
  return track.fate == TrackFate::kFixedPattern ||
         (track.alive() && track.hold == TrackHold::kFixed);
}

/// Fewer fixed features than this may be real: a camera that orbits a point keeps it still.
inline constexpr std::ptrdiff_t kFewestFixed = 8;

}  // namespace boresight
