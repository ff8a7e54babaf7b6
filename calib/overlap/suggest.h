#pragma once

#include <optional>
#include <vector>

#include "core/image/frame.h"
#include "core/rig/overlaps.h"
#include "io/log/playback.h"

namespace boresight {

/// Suggests which cameras to link, as a spanning forest, and the image boxes that they share.
/// Calibrated pairs go by their geometry, others by matching frames spread over `playback`. Throws
/// an Error if frames are needed and `playback` is null.
[[nodiscard]] std::vector<Overlap> suggestOverlaps(const Rig& rig, const DepthRange& depths,
                                                   const Playback* playback);

}  // namespace boresight
