#pragma once

#include "estimator/smoother/solver.h"

// Finds how far the cameras' clock is off the IMU's, before a start.
namespace boresight {

/// The gyroscope's noise density over [from, to], inflated for a time offset of up to `reach_s`.
/// The offset adds nothing where the rate is constant.
[[nodiscard]] double gyroNoiseWithClockError(const ImuBuffer& imu, Nanoseconds from, Nanoseconds to,
                                             double reach_s, double noise);

/// Integrates the IMU anew between the window's frames.
void reintegrate(Window& window, const ImuBuffer& imu, const ImuNoise& noise);

/// Moves the window's images later by `shift`. The poses stay, since they come from the cameras.
void shiftInTime(Window& window, Nanoseconds shift);

/// A grid search, within `reach_s`, for the time shift at which the IMU best fits the visual
/// motion. For each shift, the poses and biases are optimised against the linearised observations.
/// Returns zero if the motion does not determine it.
[[nodiscard]] Nanoseconds findTimeShift(const Window& window, const ImuBuffer& imu,
                                        const ImuNoise& noise, const CostModel& model,
                                        double reach_s);

}  // namespace boresight
