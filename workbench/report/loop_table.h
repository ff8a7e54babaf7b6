#pragma once

#include <string>

#include "io/report/report.h"
#include "workbench/analysis/analysis.h"

namespace boresight {

/// A row for each loop.
[[nodiscard]] Table loopTable(const Playback& playback, const LoopResult& loops);

/// What loop closure has done so far or, if nothing, why not.
[[nodiscard]] std::string describeLoops(const Analysis& analysis);

}  // namespace boresight
