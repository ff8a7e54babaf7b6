#pragma once

#include "core/inertial/imu.h"

// Strapdown propagation of a filter's state and of its error.

namespace boresight {

/// Rotation (left perturbation), position and velocity, all in the world frame.
using MotionError = Eigen::Matrix<double, 9, 1>;
using MotionMatrix = Eigen::Matrix<double, 9, 9>;

[[nodiscard]] NavState movedBy(const NavState& state, const MotionError& error);
/// movedBy(from, motionDifference(to, from)) = to, but for the biases.
[[nodiscard]] MotionError motionDifference(const NavState& to, const NavState& from);

/// Integrates one step by the midpoint rule, with the mean of the two samples.
void advanceStrapdown(NavState& state, const ImuSample& before, const ImuSample& after,
                      double step_s);

/// The error-state transition matrix from `start` to `end`, over any number of steps.
[[nodiscard]] MotionMatrix strapdownTransition(const NavState& start, const NavState& end,
                                               double span_s);
/// The process noise covariance from white noise of those densities, over a short span.
[[nodiscard]] MotionMatrix strapdownNoise(double gyro_density, double accel_density, double span_s);

}  // namespace boresight
