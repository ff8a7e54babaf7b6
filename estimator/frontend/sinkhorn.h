#pragma once

#include <vector>

#include "estimator/keypoint.h"

namespace boresight {

/// Optimal transport with a dustbin (Sarlin et al., 2020). `kernel` holds exp(score), where a
/// dustbin scores zero. The result has a further row and column for the dustbins; each other row
/// and column sums to one.
[[nodiscard]] Eigen::MatrixXf sinkhorn(const Eigen::MatrixXf& kernel, int iterations);

/// The entries above zero that are the largest of their row and of their column.
[[nodiscard]] std::vector<KeypointMatch> mutualBest(
    const Eigen::Ref<const Eigen::MatrixXf>& assignment);

}  // namespace boresight
