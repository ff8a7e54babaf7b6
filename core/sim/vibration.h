#pragma once

#include <array>
#include <vector>

#include "core/sim/path.h"

namespace boresight {

/// What four rotors do to an IMU: each shakes it at its own speed, which follows the thrust, and at
/// its blades' passing.
class RotorVibration {
 public:
  /// `strength` 1 is about 2 m/s^2 and 0.05 rad/s on each axis.
  RotorVibration(const Path& path, double duration_s, double strength, std::uint64_t seed);

  void shake(double time_s, ImuSample& sample) const;

 private:
  struct Tone {
    double multiple;                  ///< Of the rotors' mean speed.
    Eigen::Matrix<double, 6, 2> mix;  ///< Gyroscope and accelerometer, by the cosine and the sine.
  };

  std::vector<Tone> tones_;
  std::vector<double> turns_;  ///< Of the mean rotor, at even times.
};

}  // namespace boresight
