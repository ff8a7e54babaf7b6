#pragma once

#include "calib/baro/baro_calibration.h"

namespace boresight::bench {

/// On sixteen simulated flights of five minutes. Each seed has other flights, and other first
/// weights.
[[nodiscard]] const BaroCalibration& simulatedBaroCalibration(int seed);

}  // namespace boresight::bench
