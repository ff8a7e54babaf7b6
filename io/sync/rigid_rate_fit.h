#pragma once

#include "io/sync/offset_search.h"

namespace boresight {

/// gyroscope = scale * imu_from_camera * camera rate + bias, at the camera's stamps plus the
/// offset.
struct RigidRateFit {
  Nanoseconds offset = 0;
  Quaterniond imu_from_camera = Quaterniond::Identity();
  Vector3d bias = Vector3d::Zero();
  double scale = 1.0;
  double misfit = 1.0;           ///< The RMS residual as a fraction of the gyroscope's RMS signal.
  double mirrored_misfit = 1.0;  ///< The same, were the gyroscope's axes left-handed.

  [[nodiscard]] double bestMisfit() const { return std::min(misfit, mirrored_misfit); }
};

/// Solves the hand-eye problem for rotation in closed form (Kabsch), with outliers weighed down.
[[nodiscard]] RigidRateFit fitRigidAt(std::span<const CameraTurn> turns, const MeanRates& gyro,
                                      Nanoseconds offset);
/// Searches from that offset for the nearest local minimum of the misfit.
[[nodiscard]] RigidRateFit fitRigidNear(std::span<const CameraTurn> turns, const MeanRates& gyro,
                                        Nanoseconds offset);
/// A fit for each of the curve's highest peaks, the best first.
[[nodiscard]] std::vector<RigidRateFit> fitRigidPeaks(std::span<const CameraTurn> turns,
                                                      const MeanRates& gyro,
                                                      const OffsetCurve& curve);

}  // namespace boresight
