#pragma once

#include <string>

#include "core/report/report.h"
#include "estimator/replay/analysis.h"

namespace boresight {

/// A row for each loop.
[[nodiscard]] Table loopTable(const Playback& playback, const LoopResult& loops);

/// What loop closure has done so far or, if nothing, why not.
[[nodiscard]] std::string describeLoops(const Analysis& analysis);

}  // namespace boresight
