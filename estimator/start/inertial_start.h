#pragma once

#include "core/params/params.h"
#include "estimator/smoother/window.h"

namespace boresight {

inline constexpr const char* kImuContradicts =
    "the IMU contradicts the motion in the images; check its units, its axes and its noise";

/// The maximum a posteriori direction of gravity, biases and velocities, from the IMU alone, with
/// the poses held as vision gave them (Zhu et al., 2023, equation 16). The window must be nearly
/// level already. False if the IMU does not fit those poses.
[[nodiscard]] bool estimateInertialOnly(Window& window, const Params::Start& params,
                                        const ImuNoise& noise);

/// False for biases far beyond what such an IMU has at switch-on.
[[nodiscard]] bool plausibleBias(const ImuBias& bias, const Params::Start& params);

}  // namespace boresight
