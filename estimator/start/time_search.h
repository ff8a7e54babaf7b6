#pragma once

#include "estimator/smoother/solver.h"

// Finds how far the cameras' clock is off the IMU's, before a start.
namespace boresight {

/// The noise of a gyroscope over [from, to] whose clock may be off by up to `reach_s`. Where the
/// rate is steady, a wrong clock does no harm, and the noise stays as it is.
[[nodiscard]] double gyroNoiseOffClock(const ImuBuffer& imu, Nanoseconds from, Nanoseconds to,
                                       double reach_s, double noise);

/// Integrates the IMU anew between the window's frames.
void reintegrate(Window& window, const ImuBuffer& imu, const ImuNoise& noise);

/// Takes the window's images for that much later. The poses stay, since they are the cameras'.
void shiftInTime(Window& window, Nanoseconds shift);

/// The shift, within `reach_s`, at which the IMU best fits the motion that the cameras saw. Each
/// one that is tried moves the poses and the biases as far as the sightings allow. It is zero where
/// the motion does not tell.
[[nodiscard]] Nanoseconds findTimeShift(const Window& window, const ImuBuffer& imu,
                                        const ImuNoise& noise, const CostModel& model,
                                        double reach_s);

}  // namespace boresight
