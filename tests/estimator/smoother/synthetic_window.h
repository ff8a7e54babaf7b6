#pragma once

#include "core/inertial/preintegration.h"
#include "estimator/smoother/solver.h"
#include "tests/support/numeric.h"

namespace boresight::test {

inline constexpr double kCorrectionSigma = 0.002;

/// The samples of syntheticWindow's flight, on the clock of its frames.
[[nodiscard]] ImuBuffer syntheticImu();

/// A stereo window along a simulated flight, at the true poses, with noisy measurements and a prior
/// on its first frame. Landmarks begin and end in different frames.
[[nodiscard]] Window syntheticWindow(std::size_t frames, std::size_t landmarks);

/// Moves an observation by that angle about the camera's x.
inline void tilt(Observation& seen, double angle_rad) {
  const Matrix3d turn = expRotation({angle_rad, 0.0, 0.0}).toRotationMatrix();
  seen.bearing = turn * seen.bearing;
  seen.pixel_by_bearing *= turn.transpose();
}

}  // namespace boresight::test
