#pragma once

#include "io/report/chart.h"
#include "io/report/finding.h"

// The doctor's checks, each of which ends as passed, failed or not checked.
namespace boresight {

enum class CheckName : std::uint8_t {
  kStreams,
  kRig,
  kImages,
  kImu,
  kVibration,
  kStereo,
  kGyroscope,
  kTrialFlight,
  kTimeOffset,
  kRollingShutter,
  kLens,
  kCameraRotation,
  kCameraPosition,
  kBaseline,
  kGyroScale,
  kAccelScale,
  kFixedFeatures,
};
inline constexpr EnumNames<CheckName, 17> kCheckNames{
    {"streams", "rig", "images", "imu", "vibration", "stereo", "gyroscope", "trial_flight",
     "time_offset", "rolling_shutter", "lens", "camera_rotation", "camera_position", "baseline",
     "gyro_scale", "accel_scale", "fixed_features"}};
inline constexpr EnumNames<CheckName, 17> kCheckTitles{
    {"Streams and stamps", "The rig fits the log", "Live images", "IMU samples and noise",
     "Clipping and vibration", "Stereo matches", "Gyroscope's unit and axes", "Trial flight",
     "Time offsets", "Readout times", "Lenses", "Cameras' rotations", "Cameras' positions",
     "Baselines", "Gyroscope's scale", "Accelerometer's scale", "Airframe in view"}};

enum class CheckResult : std::uint8_t { kNotChecked, kPassed, kFailed };
inline constexpr EnumNames<CheckResult, 3> kCheckResultNames{{"not_checked", "passed", "failed"}};
inline constexpr EnumNames<CheckResult, 3> kCheckResultTitles{{"not checked", "passed", "failed"}};

struct Check {
  CheckName name = CheckName::kStreams;
  CheckResult result = CheckResult::kNotChecked;
  std::string detail = {};  ///< How closely it was checked, or why it was not.
  Chart chart = {};         ///< It has no curves if there is nothing to plot.
};

/// The checks that apply to that rig, none of them made yet.
[[nodiscard]] std::vector<Check> checksFor(const Rig& rig);

/// Fails each check that has a warning or an error. One with a note that it was left out has not
/// passed.
void settleChecks(const Findings& findings, std::vector<Check>& checks);

[[nodiscard]] bool leftNothingUnchecked(std::span<const Check> checks);

[[nodiscard]] Table checksTable(std::span<const Check> checks);

}  // namespace boresight
