#pragma once

#include "workbench/tune/tune_trial.h"

namespace boresight {

/// Up to `count` settings that have not been tried, and that the estimator accepts. Fewer where the
/// axes have no more. Throws an Error if every IMU filter on the axes is refused.
///
/// The first trials are the starting parameters, the defaults, and a quasi-random sample of the
/// space. Later ones come from an evolutionary search: crossover and Gaussian mutation of the best
/// trials or of the Pareto front, with a step size that shrinks as trials accumulate.
[[nodiscard]] std::vector<Params> proposeTrials(const TunePlan& plan, const TuneResult& known,
                                                std::size_t count);

}  // namespace boresight
