#pragma once

#include "core/base/executor.h"
#include "core/base/progress.h"
#include "workbench/batch/batch.h"

namespace boresight {

/// How several calibrations fit the last quarter of the keyframes, with the path and the landmarks
/// solved anew for each.
struct HeldOutCheck {
  struct Fit {
    double rms_px = NAN;
    double cost = NAN;  ///< Of the features and the IMU together.
  };
  double length_s = 0.0;
  Fit from_rest;  ///< Calibrated from the other three quarters alone.
  Fit from_all;
  Fit from_itself;  ///< The best that the part allows.
  Fit stated;       ///< The present rig; NaN if that cannot be flown.
};

/// `stated` has the batch's lens models, or is empty. Empty if the batch is too short to be split.
[[nodiscard]] std::optional<HeldOutCheck> checkHeldOut(const Batch& batch,
                                                       std::span<const Camera> stated,
                                                       const Executor& executor,
                                                       const Progress& progress);

}  // namespace boresight
