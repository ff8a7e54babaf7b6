#pragma once

#include "core/params/params.h"
#include "io/exchange/export_rig.h"

namespace boresight {

/// What anyone who takes that model on board should know.
void warnOfModel(const BaroModel& model, Export& result);

/// The barometer model's polynomial as EKF2's static-pressure coefficients, in a file that
/// QGroundControl loads. Throws an Error if the parameters have no model.
[[nodiscard]] Export preparePx4(const Params& params);

}  // namespace boresight
