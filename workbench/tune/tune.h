#pragma once

#include <functional>

#include "core/base/executor.h"
#include "core/base/progress.h"
#include "workbench/tune/tune_folder.h"

namespace boresight {

/// Goes on from what the folder holds until it has the plan's number of trials, then runs the start
/// and the front on what was held out. Each result is stored as it comes, so a search that is
/// cancelled or killed loses only the trials in hand. `found` is told after each round.
[[nodiscard]] TuneResult runSearch(const TunePlan& plan, const TuneFolder& folder,
                                   const Executor& executor, const Progress& progress,
                                   const std::function<void(const TuneResult&)>& found = {});

}  // namespace boresight
