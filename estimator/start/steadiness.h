#pragma once

#include <span>

#include "core/base/queue.h"
#include "core/inertial/imu_buffer.h"
#include "core/params/params.h"

namespace boresight {

/// Judges the last half second of the IMU by its means over tenths of a second, in which the
/// vibration of running rotors cancels.
class SteadinessDetector {
 public:
  void update(std::span<const ImuStep> steps);

  /// Whether the means agree with each other, and can be explained by biases and gravity alone.
  /// True before there are any.
  [[nodiscard]] bool isSteady(const Params& params) const;
  /// Whether they also show no turn and no acceleration, given that state's attitude and biases.
  [[nodiscard]] bool isUnaccelerated(const NavState& state, const Params::Rest& params) const;

 private:
  [[nodiscard]] bool allNear(const Vector3d& gyro, const Vector3d& accel,
                             const Params::Rest& params) const;

  Queue<ImuStep> means_;
  ImuStep sum_;
};

}  // namespace boresight
