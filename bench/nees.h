#pragma once

#include "core/params/params.h"
#include "io/sim/scenario.h"

namespace boresight::bench {

/// The mean normalised estimation errors squared (NEES) of one run's attitude and position. Each is
/// 3 on average if the reported covariance is right, and less if it is cautious.
[[nodiscard]] Eigen::Array2d meanNees(const Scenario& scenario, const Params& params);

/// Gives the scenario the IMU noise, the bias and the calibration errors that the parameters
/// assume.
void simulateAssumedFaults(Scenario& scenario, Params& params);

}  // namespace boresight::bench
