#pragma once

#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/base/progress.h"
#include "io/board/target.h"
#include "io/log/log.h"
#include "workbench/metrics/reference.h"
#include "workbench/project/origin.h"

namespace boresight {

/// Where a recording is, and which of its streams are used.
struct LogSource {
  std::string location;
  std::vector<std::string> with = {};     ///< Further logs of the same flight.
  std::vector<std::string> streams = {};  ///< Those to use, where there are several of a kind.

  /// Opens the log and joins the further ones to it, using the IMU in `streams` or else the rig's.
  [[nodiscard]] std::shared_ptr<const Log> open(const std::optional<Rig>& rig,
                                                const Progress& progress) const;
  /// With absolute paths, so that it means the same from any folder.
  [[nodiscard]] LogSource absolute() const;
  bool operator==(const LogSource&) const = default;
};

[[nodiscard]] bool isSimulatedLocation(const std::string& location);
[[nodiscard]] std::string absoluteLocation(const std::string& location);
/// The last part of a path that tells it from others: "MH01" for "data/MH01/mav0".
[[nodiscard]] std::string nameOfLocation(const std::string& location);

/// What a recording is used for. They are in the order of CalibrationStep.
enum class RecordingRole : std::uint8_t { kCameras, kImu, kNoise, kBaro, kFlight };
inline constexpr EnumNames<RecordingRole, 5> kRecordingRoleNames{
    {"cameras", "imu", "noise", "baro", "flight"}};

struct FindingCounts {
  int errors = 0;
  int warnings = 0;

  bool operator==(const FindingCounts&) const = default;
};

/// The figures of a flight's finished replay.
struct FlightOutcome {
  WallTime when = 0;
  std::string setup;  ///< The digest of the rig and the parameters.
  int rig_version = 0;
  std::string settings;  ///< The parameters that differ from their defaults.
  std::string part;      ///< Which part of the log was played; empty for all of it.
  bool simulated = false;
  int frames = 0;
  int poses = 0;
  ReferenceKind reference = ReferenceKind::kNone;
  std::optional<double> error_m;
  FindingCounts events;

  bool operator==(const FlightOutcome&) const = default;
};

struct DoctorOutcome {
  std::string rig;  ///< The digest of the rig that was examined.
  FindingCounts findings;
  bool whole = false;                    ///< No check was left out.
  std::vector<std::string> faults = {};  ///< The messages of its errors, and then of its warnings.

  bool operator==(const DoctorOutcome&) const = default;
};

/// A log as a project knows it.
struct Recording {
  std::string id;  ///< It stays when the log is moved.
  LogSource source;
  std::set<RecordingRole> roles = {};
  ReferenceKind reference = ReferenceKind::kAuto;
  std::optional<Target> board = {};  ///< The one that it shows.

  // These digests are empty until the log has been opened as one of this rig.
  std::string signature = {};    ///< Of its streams' lengths and times, and its first image.
  std::string device = {};       ///< Of its cameras' names and sizes, and its own calibration.
  std::string calibration = {};  ///< Of each camera's own lens and pose, if it has any.

  std::optional<FlightOutcome> outcome = {};
  std::optional<DoctorOutcome> doctor = {};

  bool replaced = false;  ///< Another log has been found in its place.

  [[nodiscard]] std::string name() const { return nameOfLocation(source.location); }
  /// Whether a file of it is not where it was.
  [[nodiscard]] bool missing() const;
  bool operator==(const Recording&) const = default;
};

/// Tells one log from another, wherever it lies.
[[nodiscard]] std::string signatureOf(const Log& log);
[[nodiscard]] std::string deviceDigestOf(const LogIndex& index);
[[nodiscard]] std::string calibrationDigestOf(const LogIndex& index);

/// Whether the log is of use only for calibration: it holds a target's corners, or an IMU without a
/// flight's other sensors.
[[nodiscard]] bool isForCalibrationOnly(const LogIndex& index);
/// What a log seems to be for, from its streams and from whether it says which target it shows.
[[nodiscard]] RecordingRole likelyRole(const LogIndex& index, bool shows_target);

}  // namespace boresight
