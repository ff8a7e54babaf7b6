#pragma once

#include "calib/inertial/imu_calibration.h"

namespace boresight {

/// Whether its corners show the stated board through the camera's lens.
[[nodiscard]] bool fitsBoard(const BoardTrack& track);

/// Why a camera's track is of no use for following its motion.
[[nodiscard]] Finding explainFewViews(const Capture& capture, std::size_t camera,
                                      const BoardTrack& track);

/// Calibrates the lenses from a few of the capture's views, and adds a finding for any that clearly
/// differs from the rig's. The camera-IMU solve would absorb that error into the lever arm.
void judgeLenses(const Capture& capture, const Executor& executor, Findings& findings);

/// Adds what a user should know about a solved calibration.
void judgeImuCalibration(const Capture& capture, ImuCalibration& calibration);

/// Adds findings on cameras that have moved since `previous`, and on those that remain unplaced.
void judgeAgainstRig(const Rig& previous, ImuCalibration& calibration);

}  // namespace boresight
