#pragma once

#include "estimator/smoother/normal_equations.h"

namespace boresight {

/// The step of a system by at most that many preconditioned conjugate gradients. However few they
/// are, it leads downhill.
[[nodiscard]] Eigen::VectorXd conjugateGradientStep(const NormalEquations& system, int iterations);

}  // namespace boresight
