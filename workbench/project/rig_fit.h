#pragma once

#include "workbench/project/history.h"

// Whether a recording is of the project's rig, and what becomes of the rig when it is opened.
namespace boresight {

enum class RigChoice : std::uint8_t {
  kKeep,     ///< It is of this rig, which stays and is completed from the log.
  kTakeOwn,  ///< The log's own calibration becomes the rig.
};

/// Sentences that each give a reason to doubt that the log is of the project's rig.
[[nodiscard]] std::vector<std::string> findMisfits(const Project& project,
                                                   const Recording& recording,
                                                   const LogIndex& index);
/// The same for a result of the Cameras step whose lenses are far from the rig's. Applying it would
/// give another device this one's place against the IMU, its time offsets and its biases.
[[nodiscard]] std::vector<std::string> findMisfits(const Project& project,
                                                   const CalibrationRecord& result);

/// The same for the cameras of a calibration file, if the project has measured its own.
[[nodiscard]] std::vector<std::string> findMisfits(const Project& project, const Rig& imported);

/// Lays a calibration file's rig over the project's. Cameras of the same rig keep the place against
/// the IMU that was measured here. Otherwise what they lack comes from `open`, a log of this rig,
/// if that is not null.
void takeCalibration(Project& project, const Rig& imported, const std::string& file_name,
                     bool same_rig, const LogIndex* open);

/// Empty if only the user can tell.
[[nodiscard]] std::optional<RigChoice> obviousChoice(const Project& project,
                                                     const Recording& recording,
                                                     const LogIndex& index);

/// The project's entry for a log that has just been opened from `source`. It is new, or the known
/// one, even if that has moved. Throws an Error if the log's own target.yaml is bad.
[[nodiscard]] Recording identifyRecording(const Project& project, const LogSource& source,
                                          const Log& log);
/// A warning if the project knows another log at this recording's place.
[[nodiscard]] Findings findReplacedRecording(const Project& project, const Recording& recording);

/// Lists the recording as one of this rig, and changes the rig as chosen.
void takeRecording(ProjectHistory& history, Recording recording, const LogIndex& index,
                   RigChoice choice);

}  // namespace boresight
