#pragma once

#include "calib/inertial/chain_problem.h"
#include "core/base/progress.h"

namespace boresight {

/// In a shorter recording the parts are too alike to show how far they err.
inline constexpr double kAmpleLengthS = 15.0;

struct CameraDeviations {
  Vector6d pose =
      Vector6d::Zero();  ///< Turns in radians, then position in metres, along the IMU's axes.
  double offset_s = 0.0;
  double offset_drift_s = 0.0;  ///< Its change over the recording, if that is clear.
  Eigen::VectorXd lens = {};    ///< Empty unless it was refined.
};

struct ChainDeviations {
  std::vector<CameraDeviations> cameras;
  ImuBias bias;  ///< Of the mean over the recording.
  double gravity_rad = 0.0;
  Matrix3d gyro_matrix = Matrix3d::Zero();
  Matrix3d accel_matrix = Matrix3d::Zero();
  /// The board's scale as the accelerometer has it. The chain keeps it only if it is clearly not 1.
  double measured_scale = 1.0;
  double scale = 0.0;
};

/// Solves a chain that has been laid, in rounds that weigh the sensors by what they turn out to be
/// and leave out the views that do not fit. Empty if it cannot be solved. `samples` are as they
/// were before the chain's matrices; `freedom.scale` is not read.
[[nodiscard]] std::optional<ChainDeviations> solveChain(Chain& chain,
                                                        std::span<const ImuSample> samples,
                                                        ChainFreedom freedom,
                                                        const Executor& executor,
                                                        const Progress& progress);

}  // namespace boresight
