#pragma once

#include <string>

#include "core/params/params.h"
#include "estimator/smoother/window.h"

namespace boresight {

/// The maximum a posteriori direction of gravity, biases and velocities, from the IMU alone, with
/// the poses held as vision gave them (Zhu et al., 2023, equation 16). The window must be nearly
/// level already. Returns as findInertialFault does.
[[nodiscard]] std::string estimateInertialOnly(Window& window, const ImuBuffer& imu,
                                               const Params::Start& params, const ImuNoise& noise);

/// Why a fit cannot be trusted, with its figures; empty if it can. `misfit` is the mean of the
/// inertial factors' squared residuals.
[[nodiscard]] std::string findInertialFault(double misfit, const ImuBias& bias,
                                            const Params::Start& params);

/// The same for biases far beyond what such an IMU has at switch-on.
[[nodiscard]] std::string findBiasFault(const ImuBias& bias, const Params::Start& params);

}  // namespace boresight
