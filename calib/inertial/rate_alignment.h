#pragma once

#include "calib/inertial/board_track.h"
#include "calib/inertial/imu_signal.h"
#include "io/sync/rigid_rate_fit.h"

// A camera and a gyroscope on one rig turn alike, which gives the time and the rotation between
// them.
namespace boresight {

inline constexpr Nanoseconds kWidestOffset = 1100 * kMillisecond;

/// The camera's mean angular rate from each fix to the first about a tenth of a second later.
[[nodiscard]] std::vector<CameraTurn> turnsOf(const BoardTrack& track);

struct RateAlignment {
  RigidRateFit fit;
  /// Offsets in seconds, and how well the magnitudes of the two rates correlate there.
  std::vector<Vector2d> correlation;
};

/// Searches the time offsets within kWidestOffset of `around`. Adds a finding if the camera's and
/// the gyroscope's rates do not match.
[[nodiscard]] RateAlignment alignRates(const std::string& camera, std::span<const CameraTurn> turns,
                                       const MeanRates& gyro, Nanoseconds around,
                                       Findings& findings);

}  // namespace boresight
