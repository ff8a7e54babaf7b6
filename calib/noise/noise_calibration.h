#pragma once

#include "calib/noise/allan.h"
#include "calib/result/presentation.h"
#include "core/base/progress.h"
#include "core/params/params.h"

namespace boresight {

struct AxisNoise {
  std::vector<AllanPoint> curve;
  AllanFit fit;
};

struct NoiseCalibration {
  std::shared_ptr<const Log> log;
  double rate_hz = 0.0;
  double length_s = 0.0;  ///< The length of the stretch at rest that was used.
  /// The gyroscope's x, y and z, then the accelerometer's; none if there was nothing to measure.
  std::vector<AxisNoise> axes = {};
  ImuNoise noise = {};  ///< As measured, on each sensor's worst axis.
  Findings findings = {};

  [[nodiscard]] Verdict verdict() const { return verdictOf(findings); }
};

/// From the IMU of a rig at rest, between those seconds after its first sample. Throws an Error if
/// the log has no IMU.
[[nodiscard]] NoiseCalibration calibrateNoise(const std::shared_ptr<const Log>& log, double from_s,
                                              double to_s, const Progress& progress);

/// The parameters say by how much the estimator inflates the noise.
[[nodiscard]] Presentation presentNoise(const NoiseCalibration& calibration, const Rig& previous,
                                        const Params& params);

}  // namespace boresight
