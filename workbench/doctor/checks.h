#pragma once

#include "core/rig/rig_edit.h"
#include "io/log/stamp_checks.h"
#include "workbench/batch/flight_calibration.h"
#include "workbench/doctor/doctor.h"

namespace boresight {

/// Turns a log reader's notice into a finding with the doctor's own kind and severity.
[[nodiscard]] Finding fromNotice(const Finding& notice);

/// Reports the gaps and the bursts among a stream's stamps.
void judgeSteps(const Stream& stream, const StampSteps& steps, Examination& found);
/// Checks the streams' time order and the images' stamps. Returns whether the IMU runs while the
/// cameras do.
bool checkStreams(const Log& log, Examination& found);
/// Returns whether every camera now has its images' size.
bool checkResolutions(const LogIndex& index, Examination& found);
/// Warns of each mask that covers nothing.
void checkMasks(Examination& found);
/// Checks the IMU's stamps, rate and faulty samples, the accelerometer's unit, and the rig's noise
/// values.
void checkImu(const Log& log, Examination& found);
/// Checks that no camera is frozen or blank for long.
void checkImages(const Playback& playback, const Executor& executor, Examination& found);
/// Checks that no readout time exceeds the time between two images.
void checkReadouts(const Playback& playback, Examination& found);
/// Checks that the cameras' positions are not millimetres read as metres.
void checkLengthUnit(Examination& found);
/// Checks each pair of overlapping cameras against its epipolar geometry.
void checkStereo(const Playback& playback, const Progress& progress, Examination& found);
/// Checks the gyroscope's unit, axes and clock against the rotation measured in the images.
void checkMotion(const Playback& playback, const Executor& executor, const Progress& progress,
                 Examination& found);

/// Runs the estimator on a few seconds of the log. If that fails, it tries other signs and orders
/// of the accelerometer's axes.
void checkFlight(const std::shared_ptr<const Log>& log, const Selection& selection,
                 const Executor& executor, const Progress& progress, Examination& found);

/// Solves a batch of the log's liveliest part, and compares it with the rig. Its time offsets take
/// the place of those that were found since the rig was `before_offsets`.
void checkByBatch(const std::shared_ptr<const Log>& log, const Selection& selection,
                  const Rig& before_offsets, const Executor& executor, const Progress& progress,
                  Examination& found);

/// Compares the gains of the IMU's axes in a batch solution with the rig's.
void checkImuScales(const FlightCalibration& solved, Examination& found);

/// A scale that is off by more than this share is an error.
inline constexpr double kGraveScaleShare = 0.1;
[[nodiscard]] inline Severity errorIf(bool grave) {
  return grave ? Severity::kError : Severity::kWarning;
}

struct FoundOffset {
  std::string camera;
  double offset_s;  ///< What is to be added to the rig's.
  double sigma_s;
};
/// Cameras whose offsets agree are triggered together, and must keep one offset.
void reportOffsets(std::vector<FoundOffset> offsets, Examination& found);
/// Notes that every camera's offset has been measured.
void concludeOffsets(const std::string& detail, std::span<const FoundOffset> offsets,
                     Examination& found);

/// The fixes that two checks share.
void invertCameraPoses(Rig& rig);
/// A fix that exchanges the streams which the two cameras read in that playback.
[[nodiscard]] std::function<void(Rig&)> swapStreams(const Playback& playback, std::size_t first,
                                                    std::size_t second);
}  // namespace boresight
