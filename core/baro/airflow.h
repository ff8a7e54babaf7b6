#pragma once

#include <optional>

#include "core/inertial/imu.h"

// The inputs of a barometer error model. All are in the airframe's forward-right-down frame.

namespace boresight {

/// A model sees the flight in steps of this length.
inline constexpr Nanoseconds kBaroStep = kSecond / 5;

inline constexpr int kAirflowSize = 11;
/// Roll, pitch, specific force, velocity, and the velocity's squares. There is no heading in it.
using Airflow = Eigen::Matrix<float, kAirflowSize, 1>;
inline constexpr int kAirflowVelocity = 5;

/// `force` is the IMU's mean over the step, and `velocity` that over ground, in a world with z up.
[[nodiscard]] Airflow airflowOf(const Quaterniond& world_from_imu, const Vector3d& force,
                                const Vector3d& velocity, const Quaterniond& airframe_from_imu);

/// For an IMU whose x points forward, from its specific force in ordinary flight. Empty unless its
/// z points up or down.
[[nodiscard]] std::optional<Quaterniond> guessAirframe(const Vector3d& mean_force);

/// The height in the standard atmosphere. Empty for a pressure outside 10 to 120 kPa.
[[nodiscard]] std::optional<double> pressureHeightM(double pressure_pa);
[[nodiscard]] double pressureAtHeightPa(double height_m);

}  // namespace boresight
