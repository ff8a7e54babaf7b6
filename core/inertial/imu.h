#pragma once

#include <optional>
#include <string>

#include "core/base/time.h"
#include "core/geometry/pose.h"

namespace boresight {

/// In m/s^2, along the world's -z. The accelerometer's bias absorbs the local difference.
inline constexpr double kGravity = 9.81;

[[nodiscard]] inline Vector3d gravityInWorld() { return {0.0, 0.0, -kGravity}; }

struct ImuSample {
  Nanoseconds time = 0;
  Vector3d gyro = Vector3d::Zero();   ///< rad/s
  Vector3d accel = Vector3d::Zero();  ///< Specific force in m/s^2: it points up at rest.
};

/// Continuous-time densities.
struct ImuNoise {
  double gyro = 0.0;        ///< rad/s/sqrt(Hz)
  double accel = 0.0;       ///< m/s^2/sqrt(Hz)
  double gyro_walk = 0.0;   ///< rad/s^2/sqrt(Hz)
  double accel_walk = 0.0;  ///< m/s^3/sqrt(Hz)
};

/// What a fault or vibration adds to the squares of the noise densities, for each axis.
struct ImuDoubt {
  Vector3d gyro = Vector3d::Zero();
  Vector3d accel = Vector3d::Zero();

  [[nodiscard]] bool any() const { return !gyro.isZero(0.0) || !accel.isZero(0.0); }
  [[nodiscard]] ImuDoubt orMore(const ImuDoubt& other) const {
    return {gyro.cwiseMax(other.gyro), accel.cwiseMax(other.accel)};
  }
};

/// Measured = true + bias.
struct ImuBias {
  Vector3d gyro = Vector3d::Zero();
  Vector3d accel = Vector3d::Zero();
};

/// The standard deviation of an uncalibrated gyroscope's gains.
inline constexpr double kUsualGyroScale = 0.005;

/// What a calibration found out about an IMU: corrected = matrix * measured - bias.
struct ImuCorrection {
  Matrix3d gyro_matrix = Matrix3d::Identity();
  Matrix3d accel_matrix = Matrix3d::Identity();
  ImuBias bias = {};
  /// The standard deviation of the least certain of the gyroscope's gains and misalignments, as a
  /// share of the rate. If it is empty, they count as calibrated on a board.
  std::optional<double> gyro_deviation = {};

  [[nodiscard]] ImuSample operator()(const ImuSample& measured) const {
    return {measured.time, gyro_matrix * measured.gyro - bias.gyro,
            accel_matrix * measured.accel - bias.accel};
  }
  [[nodiscard]] bool hasMatrices() const {
    return !gyro_matrix.isIdentity(0.0) || !accel_matrix.isIdentity(0.0);
  }
};

/// The motion of the body, whose frame is the IMU's.
struct NavState {
  Pose world_from_body;
  Vector3d velocity = Vector3d::Zero();  ///< In the world frame, m/s.
  ImuBias bias;
};

/// An IMU as a rig describes it.
struct Imu {
  std::string topic;
  double rate_hz = 0.0;
  ImuNoise noise;
  std::optional<ImuCorrection> correction = {};
  /// The rotation to the aircraft's forward-right-down frame. If it is not stated, the IMU's x is
  /// taken to point forward, and its z up or down.
  std::optional<Quaterniond> airframe_from_imu = {};
};

}  // namespace boresight
