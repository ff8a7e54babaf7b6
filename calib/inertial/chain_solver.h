#pragma once

#include "calib/inertial/chain_problem.h"
#include "core/base/executor.h"
#include "core/base/progress.h"

namespace boresight {

/// In a shorter recording the parts are too correlated for their scatter to reveal the error.
inline constexpr double kAmpleLengthS = 15.0;

struct CameraDeviations {
  Vector6d pose =
      Vector6d::Zero();  ///< Rotation in radians, then position in metres, in the IMU's axes.
  double offset_s = 0.0;
  double offset_drift_s = 0.0;  ///< The offset's change over the recording, if significant.
  Eigen::VectorXd lens = {};    ///< Empty unless it was refined.
};

struct ChainDeviations {
  std::vector<CameraDeviations> cameras;
  ImuBias bias;  ///< The deviation of the mean bias over the recording.
  double gravity_rad = 0.0;
  Matrix3d gyro_matrix = Matrix3d::Zero();
  Matrix3d accel_matrix = Matrix3d::Zero();
  /// The board's scale as measured by the accelerometer, and its deviation. The chain adopts it
  /// only if it differs significantly from 1.
  double measured_scale = 1.0;
  double scale = 0.0;
};

/// Solves a chain after Chain::lay, in rounds that reweight the sensors by their estimated noise
/// and reject outlying views. Empty if it cannot be solved. `samples` are not yet corrected by the
/// chain's matrices; `freedom.scale` is ignored.
[[nodiscard]] std::optional<ChainDeviations> solveChain(Chain& chain,
                                                        std::span<const ImuSample> samples,
                                                        ChainFreedom freedom,
                                                        const Executor& executor,
                                                        const Progress& progress);

}  // namespace boresight
