#pragma once

#include "workbench/analysis/analysis.h"

namespace boresight {

/// Everything that is plotted against time. The analysis must have its paths.
[[nodiscard]] std::vector<Plot> flightPlots(const Playback& playback,
                                            std::span<const FrameDigest> frames,
                                            const Analysis& analysis);

}  // namespace boresight
