#pragma once

#include "calib/inertial/imu_calibration.h"

namespace boresight {

/// Why a camera's track is too short to follow its motion.
[[nodiscard]] Finding explainFewViews(const Capture& capture, std::size_t camera,
                                      const BoardTrack& track);

/// Adds what a user should know about a solved calibration.
void judgeImuCalibration(const Capture& capture, ImuCalibration& calibration);

/// Adds how it contradicts the rig that it started from, and what of that it leaves unplaced.
void judgeAgainstRig(const Rig& previous, ImuCalibration& calibration);

}  // namespace boresight
