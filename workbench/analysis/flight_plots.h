#pragma once

#include "workbench/analysis/analysis.h"

namespace boresight {

/// Everything that is plotted against time. The analysis must have its paths.
[[nodiscard]] std::vector<Plot> flightPlots(const Playback& playback,
                                            std::span<const FrameDigest> frames,
                                            const Analysis& analysis);

/// Scores a finished run against another reference, and draws its error again.
void scoreAnew(const Playback& playback, const Reference& reference, Analysis& analysis);

}  // namespace boresight
