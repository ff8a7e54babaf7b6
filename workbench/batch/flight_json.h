#pragma once

#include "workbench/batch/flight_calibration.h"

namespace boresight {

/// The text of summary.json.
[[nodiscard]] std::string flightCalibrationJson(const FlightCalibration& calibration);

}  // namespace boresight
