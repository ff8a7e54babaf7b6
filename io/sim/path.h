#pragma once

#include <functional>

#include "core/inertial/imu.h"

namespace boresight {

/// world_from_body at a time in seconds; twice differentiable. The body has x forward and z up.
using Path = std::function<Pose(double)>;

/// What an ideal IMU on the path would feel and how the body moves, by central differences.
struct PathMotion {
  Vector3d velocity;
  Vector3d gyro;
  Vector3d accel;
};
[[nodiscard]] PathMotion motionOn(const Path& path, double time_s);

/// The flight of a multirotor along `position`: it tilts into its acceleration, and heads as told.
[[nodiscard]] Path multirotorPath(std::function<Vector3d(double)> position,
                                  std::function<double(double)> heading);

/// The few centimetres by which a hovering aircraft wanders.
[[nodiscard]] Vector3d sway(double time_s);

/// From 0 to 1 as x goes from 0 to 1, with two derivatives that vanish at both ends.
[[nodiscard]] double smoothStep(double x);

/// A clock that stands still until `start_s`, then speeds up smoothly to real time over `ramp_s`.
[[nodiscard]] double easedTime(double time_s, double start_s, double ramp_s);

/// A figure of eight of 8 x 4.4 m that repeats every 20 s, after `rest_s` at rest (none if
/// negative).
[[nodiscard]] Path figureEight(double rest_s);

/// Yaws from facing y to facing x on the way to `spot`, and sways about it from `arrival_s` on.
[[nodiscard]] Path approachAndHover(const Vector3d& spot, double arrival_s);

/// After 2 s of hovering, rolls to and fro for 4 s each at peaks of 1, 5 and 12 rad/s.
[[nodiscard]] Path growingRolls();

/// Laps of a rectangle of that half size with rounded corners, weaving and glancing about a little.
[[nodiscard]] Path roundedLoop(const Vector2d& half_size, double height_m, double lap_s);

}  // namespace boresight
