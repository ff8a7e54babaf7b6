#pragma once

#include <complex>
#include <vector>

#include "io/sim/path.h"

namespace boresight {

/// The vibration that four rotors cause in an IMU and in the cameras' mount. Each rotor adds a tone
/// at its own speed, which follows the thrust, and one at its blade-passing frequency.
class RotorVibration {
 public:
  /// `strength` 1 is about 2 m/s^2 and 0.05 rad/s on each axis.
  RotorVibration(const Path& path, double duration_s, double strength, std::uint64_t seed);

  void shake(double time_s, ImuSample& sample) const;

  /// The gain and phase with which a sensor sees a tone of that many rad/s.
  using Response = std::function<std::complex<double>(double)>;
  /// The rotation vector of the cameras' mount against the body, as a sensor of that response sees
  /// it. It holds for the times of one image around `time_s`, in which the rotors keep their speed.
  /// Before the response, its RMS about each axis is `rms_rad`.
  [[nodiscard]] std::function<Vector3d(double)> mountTurnAround(double time_s, double rms_rad,
                                                                const Response& response) const;

 private:
  struct Tone {
    double multiple;                  ///< Its frequency over the rotors' mean speed.
    Eigen::Matrix<double, 6, 2> mix;  ///< Gyroscope and accelerometer, by the cosine and the sine.
    Eigen::Vector3cd mount;  ///< The complex amplitude of the mount's turn, for an RMS of one.
  };

  /// The turns of the mean rotor up to `time_s`, and its turns a second.
  [[nodiscard]] std::pair<double, double> turnsAt(double time_s) const;

  std::vector<Tone> tones_;
  std::vector<double> turns_;  ///< Revolutions of the mean rotor, at evenly spaced times.
};

}  // namespace boresight
