#pragma once

#include <map>
#include <set>
#include <string>

#include "core/rig/rig.h"
#include "workbench/project/origin.h"

namespace boresight {

enum class CalibrationStep : std::uint8_t { kCameras, kImu, kNoise, kBaro, kFlight };
inline constexpr EnumNames<CalibrationStep, 5> kCalibrationStepNames{
    {"cameras", "imu", "noise", "baro", "flight"}};
inline constexpr EnumNames<CalibrationStep, 5> kCalibrationStepTitles{
    {"Cameras", "IMU", "Noise", "Barometer", "Flight"}};
inline constexpr std::array kCalibrationSteps{CalibrationStep::kCameras, CalibrationStep::kImu,
                                              CalibrationStep::kNoise, CalibrationStep::kBaro,
                                              CalibrationStep::kFlight};

/// A calibration's result that a rig holds.
struct AppliedResult {
  std::string id;
  /// Of the values that the result vouches for. It is stale once the rig's have another digest.
  std::string digest;

  bool operator==(const AppliedResult&) const = default;
};

/// A rig, with where each of its values comes from.
struct RigVersion {
  int number = 0;    ///< Counts the versions of a project's rig, from one.
  std::string name;  ///< Of the log, the file or the template that the rig began with.
  Origin change{OriginKind::kLog, {}, 0};  ///< What made this version.
  Rig rig;
  std::map<std::string, Origin>
      origins;  ///< By RigValue::key. A value that is not stated has none.
  std::map<CalibrationStep, AppliedResult> applied;
  /// The device digests of the logs that are known to be of this rig.
  std::set<std::string> devices;
  /// The recording for which the doctor has mended the rig, until the user says that the fix holds
  /// for another one too.
  std::string mended_for;

  [[nodiscard]] bool empty() const { return rig.cameras.empty() && !rig.imu; }
  /// Whether it is just what a log holds, so that nothing is lost if another log's replaces it.
  [[nodiscard]] bool isFromLog() const;
  /// The origin of that value, or null.
  [[nodiscard]] const Origin* originOf(const std::string& key) const;

  /// This version with another rig. The values that differ take that origin.
  [[nodiscard]] RigVersion changedTo(const Rig& changed, const Origin& origin) const;

  bool operator==(const RigVersion& other) const;
};

[[nodiscard]] bool sameRig(const Rig& a, const Rig& b);

/// The digest of the values that a step's result vouches for, and of those that it rests on.
[[nodiscard]] std::string digestOfStep(CalibrationStep step, const Rig& rig);

}  // namespace boresight
