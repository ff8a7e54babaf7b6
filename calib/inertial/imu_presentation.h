#pragma once

#include "calib/inertial/imu_calibration.h"
#include "calib/result/presentation.h"

namespace boresight {

/// `previous` is the rig to compare it with.
[[nodiscard]] Presentation presentImu(const ImuCalibration& calibration, const Rig& previous);

/// The text of summary.json.
[[nodiscard]] std::string imuSummary(const ImuCalibration& calibration);

}  // namespace boresight
