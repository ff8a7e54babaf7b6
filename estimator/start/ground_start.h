#pragma once

#include "core/params/params.h"
#include "estimator/smoother/window.h"

namespace boresight {

/// A first state from the means of an IMU at rest.
///
/// The gyroscope's mean is its bias. Attitude and the accelerometer's bias b minimise
/// |a - b - R'g|^2 + w |b|^2, with g pointing up. So R'g lies along a, and b is the rest of a's
/// length over 1 + w. The cost's Hessian becomes the prior, and keeps tilt and bias tied together.
class GroundStart {
 public:
  /// For frames at rest only. Returns a window of that frame once there were enough of them.
  [[nodiscard]] std::optional<Window> update(const Measurements& frame, const Params& params,
                                             const ImuNoise& noise,
                                             const std::vector<CameraCorrection>& corrections);

 private:
  ImuStep sum_;
};

}  // namespace boresight
