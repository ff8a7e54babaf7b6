#pragma once

#include "core/params/params.h"
#include "estimator/smoother/window.h"

namespace boresight {

/// Static initialisation: a first state from the means of an IMU at rest.
///
/// The gyroscope's mean is its bias. With a the mean specific force and g pointing up, the attitude
/// R and the accelerometer's bias b minimise |a - b - R'g|^2 + w |b|^2. So R'g is parallel to a,
/// and b = (a - R'g) / (1 + w). The cost's Hessian becomes the prior, which preserves the
/// correlation between tilt and bias.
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
