#pragma once

#include "calib/inertial/imu_calibration.h"

namespace boresight {

/// Fills in a calibration from its solved chain.
void summariseChain(const Chain& chain, const ChainDeviations& deviations, const Executor& executor,
                    ImuCalibration& result);

}  // namespace boresight
