#pragma once

#include <functional>

#include "core/base/executor.h"
#include "core/base/progress.h"
#include "workbench/tune/tune_folder.h"

namespace boresight {

/// Resumes from the trials in the folder until there are as many as the plan asks for. It then runs
/// the starting parameters and the Pareto front on the held-out parts. Each result is stored at
/// once, so a cancelled or killed search loses only the running trials. `found` is called after
/// each round.
[[nodiscard]] TuneResult runSearch(const TunePlan& plan, const TuneFolder& folder,
                                   const Executor& executor, const Progress& progress,
                                   const std::function<void(const TuneResult&)>& found = {});

}  // namespace boresight
