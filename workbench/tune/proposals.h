#pragma once

#include "workbench/tune/tune_trial.h"

namespace boresight {

/// Up to `count` settings that have not been tried, and that the estimator accepts. Fewer where the
/// axes have no more. Throws an Error if every IMU filter on the axes is refused.
///
/// The first trials are the start, its defaults, and an even scatter. From then on each is bred
/// from the best, or from the front, by steps that shrink as the trials add up.
[[nodiscard]] std::vector<Params> proposeTrials(const TunePlan& plan, const TuneResult& known,
                                                std::size_t count);

}  // namespace boresight
