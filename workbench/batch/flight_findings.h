#pragma once

#include "workbench/batch/flight_calibration.h"

namespace boresight {

/// Adds the findings on a solved calibration: what was not observed, what has changed, and how the
/// part that was left out fits.
void judgeFlightCalibration(HeldOutPart held_out, FlightCalibration& calibration);

/// Such as "2.04 ± 0.21°" for a change, or with only the deviation if `change` is NaN.
[[nodiscard]] std::string describeChange(CameraValue value, double change, double deviation);
/// "time offset", "readout time" and so on.
[[nodiscard]] const char* titleOf(CameraValue value);
/// What motion would show the value, as in "turn more about x".
[[nodiscard]] std::string adviceFor(CameraValue value, const FlightCalibration& calibration);

}  // namespace boresight
