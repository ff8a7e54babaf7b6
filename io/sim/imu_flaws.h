#pragma once

#include "io/sim/scenario.h"

namespace boresight {

/// The scale errors, misalignments, shocks and range of a scenario's IMU.
class ImuFlaws {
 public:
  /// It keeps a reference to the scenario.
  explicit ImuFlaws(const Scenario& scenario);

  /// The motion along the IMU's true axes, in the sample at `time_s`, before bias and noise.
  [[nodiscard]] PathMotion sense(double time_s, PathMotion motion) const;
  /// What undoes the scale errors and misalignments.
  [[nodiscard]] ImuCorrection trueCorrection() const {
    return {gyro_gain_.inverse(), accel_gain_.inverse()};
  }
  /// Limits each axis to the IMU's range.
  void clip(ImuSample& sample) const;

 private:
  /// The acceleration of the IMU against the body, in the world's axes.
  [[nodiscard]] Vector3d shockAt(double time_s) const;

  const Scenario* scenario_;
  Matrix3d gyro_gain_;
  Matrix3d accel_gain_;
};

}  // namespace boresight
