#pragma once

#include "core/exchange/export_rig.h"

namespace boresight {

inline constexpr const char* kSimulatedModelWarning = "The barometer model was trained on simulated flights; do not fly it.";

/// The barometer model's polynomial as EKF2's static-pressure coefficients, in a file that
/// QGroundControl loads. Throws an Error if the parameters have no model.
[[nodiscard]] Export preparePx4(const Params& params);

}  // namespace boresight
