#include "core/sim/path.h"

#include <cmath>

namespace boresight {
namespace {

/// Balances truncation against rounding: both stay below a thousandth of any IMU's noise.
constexpr double kDifferenceStepS = 5e-4;

Vector3d secondDifference(const Vector3d& before, const Vector3d& now, const Vector3d& after,
                          double step_s) {
  return (after - 2.0 * now + before) / (step_s * step_s);
}

}  // namespace

PathMotion motionOn(const Path& path, double time_s) {
  const Pose before = path(time_s - kDifferenceStepS);
  const Pose now = path(time_s);
  const Pose after = path(time_s + kDifferenceStepS);
  const Vector3d acceleration =
      secondDifference(before.translation, now.translation, after.translation, kDifferenceStepS);
  const Quaterniond body_from_world = now.rotation.conjugate();
  const Vector3d turn = logRotation(body_from_world * after.rotation) -
                        logRotation(body_from_world * before.rotation);
  return {(after.translation - before.translation) / (2.0 * kDifferenceStepS),
          turn / (2.0 * kDifferenceStepS), body_from_world * (acceleration - gravityInWorld())};
}

Path multirotorPath(std::function<Vector3d(double)> position,
                    std::function<double(double)> heading) {
  return [position = std::move(position), heading = std::move(heading)](double time_s) {
    constexpr double kLeanStepS = 0.05;
    const Vector3d now = position(time_s);
    const Vector3d thrust = secondDifference(position(time_s - kLeanStepS), now,
                                             position(time_s + kLeanStepS), kLeanStepS) -
                            gravityInWorld();
    return Pose{rotationBetween(Vector3d::UnitZ(), thrust) *
                    expRotation(heading(time_s) * Vector3d::UnitZ()),
                now};
  };
}

double easedTime(double time_s, double start_s, double ramp_s) {
  const double x = (time_s - start_s) / ramp_s;
  if (x <= 0.0) return 0.0;
  // The integral of the smoothstep 10 x^3 - 15 x^4 + 6 x^5.
  return ramp_s * (x < 1.0 ? x * x * x * x * (2.5 + x * (x - 3.0)) : x - 0.5);
}

Path figureEight(double rest_s) {
  const auto phase = [rest_s](double time_s) {
    return 2.0 * kPi / 20.0 * (rest_s < 0.0 ? time_s : easedTime(time_s, rest_s, 3.0));
  };
  return multirotorPath(
      [phase](double time_s) {
        const double a = phase(time_s);
        return Vector3d(4.0 * std::sin(a), 2.2 * std::sin(2.0 * a),
                        2.0 - 0.6 * std::cos(3.0 * a) + 0.06 * std::sin(11.0 * a));
      },
      [phase](double time_s) { return -1.5 + 2.1 * std::cos(phase(time_s)); });
}

}  // namespace boresight
