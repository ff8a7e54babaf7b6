#pragma once

#include "core/inertial/imu.h"

// The motion of a filter's state under the IMU, and that of its error.

namespace boresight {

/// A turn on the left, a shift and a velocity, all in the world.
using MotionError = Eigen::Matrix<double, 9, 1>;
using MotionMatrix = Eigen::Matrix<double, 9, 9>;

[[nodiscard]] NavState movedBy(const NavState& state, const MotionError& error);
/// movedBy(from, motionDifference(to, from)) = to, but for the biases.
[[nodiscard]] MotionError motionDifference(const NavState& to, const NavState& from);

/// By the midpoint rule, with the mean of two samples.
void advanceStrapdown(NavState& state, const ImuSample& before, const ImuSample& after,
                      double step_s);

/// The error at `end` by that at `start`, over any number of steps.
[[nodiscard]] MotionMatrix strapdownTransition(const NavState& start, const NavState& end,
                                               double span_s);
/// What white noise of those densities adds to its covariance over a short span.
[[nodiscard]] MotionMatrix strapdownNoise(double gyro_density, double accel_density, double span_s);

}  // namespace boresight
