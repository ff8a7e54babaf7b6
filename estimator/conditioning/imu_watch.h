#pragma once

#include <span>

#include "core/inertial/imu_buffer.h"
#include "estimator/report.h"

namespace boresight {

/// Measures what strains an IMU: fast turns, vibration, and the end of its range.
class ImuWatch {
 public:
  /// `raw` are the samples since the last call, and `steps` what conditioning made of them.
  [[nodiscard]] ImuStrain update(std::span<const ImuSample> raw, std::span<const ImuStep> steps);

 private:
  /// A sensor at the end of its range gives its highest reading again and again.
  struct Peak {
    double value = 0.0;
    int times = 0;

    [[nodiscard]] bool repeats(double reading, double least_range);
  };

  std::array<Peak, 3> gyro_;
  std::array<Peak, 3> accel_;
};

}  // namespace boresight
