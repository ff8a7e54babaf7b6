#pragma once

#include "core/rig/rig_edit.h"
#include "io/log/stamp_checks.h"
#include "workbench/doctor/doctor.h"

namespace boresight {

/// A reader's notice under the doctor's own kind and severity, as a whole sentence.
[[nodiscard]] Finding fromNotice(const Finding& notice);

/// Reports the gaps and the bursts among a stream's stamps.
void judgeSteps(const Stream& stream, const StampSteps& steps, Examination& found);
/// Time order, and the images' stamps. Returns whether the IMU runs while the cameras do.
bool checkStreams(const Log& log, Examination& found);
/// Returns whether every camera now has its images' size.
bool checkResolutions(const LogIndex& index, Examination& found);
/// Whether each of the rig's masks covers anything.
void checkMasks(Examination& found);
/// The IMU's stamps, rate and faulty samples, the accelerometer's unit, and the rig's noise values.
void checkImu(const Log& log, Examination& found);
/// That no readout outlasts the time between two images.
void checkReadouts(const Playback& playback, Examination& found);
/// Each pair of overlapping cameras against its epipolar geometry.
void checkStereo(const Playback& playback, const Progress& progress, Examination& found);
/// The gyroscope's unit, axes and clock against the turning of the images.
void checkMotion(const Playback& playback, const Executor& executor, const Progress& progress,
                 Examination& found);

/// Flies a few seconds of the log. If that fails, it tries the accelerometer's axes the other ways.
void checkFlight(const std::shared_ptr<const Log>& log, const Selection& selection,
                 const Executor& executor, const Progress& progress, Examination& found);

/// The fixes that two checks share.
void invertCameraPoses(Rig& rig);
/// Each of the two then reads the stream that the other read in that playback.
[[nodiscard]] std::function<void(Rig&)> swapStreams(const Playback& playback, std::size_t first,
                                                    std::size_t second);
}  // namespace boresight
