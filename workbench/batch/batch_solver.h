#pragma once

#include "workbench/batch/batch_statistics.h"
#include "workbench/batch/feature_errors.h"

namespace boresight {

/// A prior about the camera's values that is far wider than what any usable flight leaves.
[[nodiscard]] BatchCameraPrior widePrior(const Camera& camera);

/// Brings a batch near its solution from far off, and drops outliers. False if it fits nothing.
[[nodiscard]] bool solveRoughly(Batch& batch, const Progress& progress);
/// Goes on from there, and weighs each sensor by the noise that it turns out to have. Empty if the
/// solution is not determined.
[[nodiscard]] std::optional<BatchStatistics::Uncertainty> refineBatch(Batch& batch,
                                                                      const Executor& executor,
                                                                      const Progress& progress);

}  // namespace boresight
