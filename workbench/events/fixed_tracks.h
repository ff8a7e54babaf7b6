#pragma once

#include <cstddef>

#include "estimator/report.h"

namespace boresight {

/// Whether the tracker has found that it stays on its pixel while the camera turns.
[[nodiscard]] inline bool isFixedInImage(const TrackReport& track) {
  return track.fate == TrackFate::kFixedPattern ||
         (track.alive() && track.hold == TrackHold::kFixed);
}

/// Fewer fixed features may be where the camera circles, and so keeps a spot of the scene still.
inline constexpr std::ptrdiff_t kFewestFixed = 8;

}  // namespace boresight
