#pragma once

#include <optional>
#include <vector>

#include "core/image/frame.h"
#include "core/rig/overlaps.h"
#include "io/log/playback.h"

namespace boresight {

/// The forest and its boxes: from the calibration for the pairs of cameras that have one, and for
/// the others from frames spread over `playback`. Throws an Error if those are needed and it is
/// null.
[[nodiscard]] std::vector<Overlap> suggestOverlaps(const Rig& rig, const DepthRange& depths,
                                                   const Playback* playback);

}  // namespace boresight
