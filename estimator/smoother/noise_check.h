#pragma once

#include <optional>

#include "estimator/smoother/normal_equations.h"

namespace boresight {

/// Holds the residuals of a solved window against the noise that was assumed.
///
/// A fit hides part of each sensor's noise and takes on part of the others'. With the whitened
/// Jacobian J and R = I - J (J'J)^-1 J', the squared residuals of sensor i add up on average to the
/// sum over j of |R_ij|^2 v_j, where v_j is sensor j's true variance over its assumed one. This is
/// Rao's MINQUE (1971). Empty if the window is too small to tell.
[[nodiscard]] std::optional<NoiseCheck> checkNoise(const Window& window, const CostModel& model);

}  // namespace boresight
