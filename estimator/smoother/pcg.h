#pragma once

#include "estimator/smoother/normal_equations.h"

namespace boresight {

/// Solves the system by at most `iterations` steps of preconditioned conjugate gradients. The
/// result is a descent direction however early it stops.
[[nodiscard]] Eigen::VectorXd conjugateGradientStep(const NormalEquations& system, int iterations);

}  // namespace boresight
