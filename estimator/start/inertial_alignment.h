#pragma once

#include "estimator/smoother/window.h"

namespace boresight {

/// Visual-inertial alignment: rotates a window whose poses come from vision so that z is up, and
/// gives it velocities. Unless it `has_scale`, it is also scaled to metres.
///
/// It solves s c_k - R_k l = p_0 + v_0 t_k + g t_k^2 / 2 + d_k by linear least squares with |g|
/// fixed, where c is a camera's position, l its lever arm, and d the displacement that the
/// accelerometer measured.
void alignWithImu(Window& window, bool has_scale);

}  // namespace boresight
