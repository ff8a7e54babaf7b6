#pragma once

#include <array>
#include <optional>

#include "core/inertial/imu.h"

namespace boresight {

/// Measures the noise that a flight adds to an IMU, whose stated noise was measured at rest.
///
/// Third differences of means over 5 ms leave out the motion and the tones that cancel within that
/// time, and keep the shaking that the sampling does not resolve. Were that white, it would have
/// the density sqrt(mean square * 5 ms / 20).
class VibrationMeter {
 public:
  void add(const ImuSample& sample);

  /// Noise densities over about the last tenth of a second, averaged over the three axes.
  [[nodiscard]] double gyroDensity() const { return std::sqrt(variances_[0]); }
  [[nodiscard]] double accelDensity() const { return std::sqrt(variances_[1]); }
  /// How fast the IMU turns, in rad/s.
  [[nodiscard]] double rate() const { return means_[0].col(0).norm(); }

 private:
  using Signal = Eigen::Matrix<double, 3, 2>;  ///< The gyroscope, then the accelerometer.

  std::optional<Nanoseconds> block_start_;
  Signal sum_ = Signal::Zero();
  int count_ = 0;
  std::array<Signal, 3> means_{Signal::Zero(), Signal::Zero(), Signal::Zero()};  ///< Newest first.
  std::size_t blocks_ = 0;
  Vector2d variances_ = Vector2d::Zero();
};

}  // namespace boresight
