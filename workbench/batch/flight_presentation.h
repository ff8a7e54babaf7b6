#pragma once

#include "calib/result/presentation.h"
#include "workbench/batch/flight_calibration.h"

namespace boresight {

[[nodiscard]] Presentation presentFlight(const FlightCalibration& calibration);

/// Each view's reprojection error over time.
[[nodiscard]] Chart reprojectionChart(const FlightCalibration& calibration);

}  // namespace boresight
