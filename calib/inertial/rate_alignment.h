#pragma once

#include "calib/inertial/board_track.h"
#include "calib/inertial/imu_signal.h"

// A camera and a gyroscope on one rig turn alike, which gives the time and the rotation between
// them.
namespace boresight {

inline constexpr Nanoseconds kWidestOffset = 1100 * kMillisecond;

/// A camera's mean rate of turn between two stamps, about its own axes.
struct CameraTurn {
  Nanoseconds from = 0;
  Nanoseconds to = 0;
  Vector3d rate;
};

/// From each fix to the first that is about a tenth of a second later.
[[nodiscard]] std::vector<CameraTurn> turnsOf(const BoardTrack& track);

/// gyroscope = scale * rotation * camera + bias, at the camera's stamps plus the offset.
struct RateFit {
  Nanoseconds offset = 0;
  Quaterniond imu_from_camera = Quaterniond::Identity();
  Vector3d bias = Vector3d::Zero();
  double scale = 1.0;
  /// What the fit leaves of the gyroscope's signal, as a share of it; and what a mirrored one
  /// would.
  double misfit = 1.0;
  double mirrored_misfit = 1.0;
};

struct RateAlignment {
  RateFit fit;
  /// Offsets in seconds, and how well the sizes of the two rates correlate there.
  std::vector<Vector2d> correlation;
};

/// Needs no guess within kWidestOffset of `around`. Adds a finding if the two do not turn alike.
[[nodiscard]] RateAlignment alignRates(const std::string& camera, std::span<const CameraTurn> turns,
                                       const MeanRates& gyro, Nanoseconds around,
                                       Findings& findings);

}  // namespace boresight
