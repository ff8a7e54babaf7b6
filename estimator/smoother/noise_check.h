#pragma once

#include <optional>

#include "estimator/smoother/normal_equations.h"

namespace boresight {

/// Compares the residuals of a solved window with the assumed noise (variance component
/// estimation).
///
/// A fit absorbs part of each sensor's noise and passes on part of the others'. With the whitened
/// Jacobian J and R = I - J (J'J)^-1 J', the expected sum of sensor i's squared residuals is the
/// sum over j of |R_ij|^2 v_j, where v_j is the ratio of sensor j's true variance to its assumed
/// one. This is Rao's MINQUE (1971). Empty if the window is too small to tell.
[[nodiscard]] std::optional<NoiseCheck> checkNoise(const Window& window, const CostModel& model);

}  // namespace boresight
