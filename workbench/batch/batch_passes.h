#pragma once

#include "workbench/batch/batch_input.h"
#include "workbench/batch/batch_solver.h"

namespace boresight {

/// A batch that is near its solution, and the rig that it is compared with.
struct RoughBatch {
  /// The chosen cameras as the rig states them. It has an IMU, if only a typical one.
  Rig stated;
  bool guessed = false;  ///< The initial poses and offsets came from the flight, not from the rig.
  bool typical_imu = false;  ///< The rig had no IMU.
  Batch batch = {};
};

/// Tracks the flights and brings their batch near its solution. A rig that cannot fly them is
/// replaced by a guess, and once the rig has changed much they are tracked again. Empty, with an
/// error among the findings, if that fails. Throws an Error for logs that do not fit the rig.
[[nodiscard]] std::optional<RoughBatch> trackAndSolveRoughly(const BatchInput& input,
                                                             const Executor& executor,
                                                             const Progress& progress,
                                                             Findings& findings);

/// The camera's lens in another model. Without one named, it is the most widely read that fits.
[[nodiscard]] Lens refittedLens(const Camera& camera, std::optional<LensModel> model);

[[nodiscard]] Finding noFitFinding();

/// The IMU with the batch's matrices on top of its correction.
[[nodiscard]] Imu imuOfBatch(Imu stated, const Batch& batch);

}  // namespace boresight
