#include "io/sim/path.h"

#include <algorithm>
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

Vector3d sway(double time_s) {
  return {0.04 * std::sin(1.1 * time_s), 0.05 * std::sin(0.7 * time_s + 1.0),
          0.03 * std::sin(1.7 * time_s + 2.0)};
}

double smoothStep(double x) {
  x = std::clamp(x, 0.0, 1.0);
  return x * x * x * (10.0 + x * (6.0 * x - 15.0));
}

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
  // The integral of smoothStep.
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

Path approachAndHover(const Vector3d& spot, double arrival_s) {
  const auto remaining = [arrival_s](double time_s) {
    return 1.0 - smoothStep((time_s - 1.0) / (arrival_s - 1.0));
  };
  return multirotorPath(
      [=](double time_s) {
        return Vector3d(spot + remaining(time_s) * Vector3d(-2.2, -1.0, -0.6) + sway(time_s));
      },
      [=](double time_s) { return 0.5 * kPi * remaining(time_s) + 0.03 * std::sin(0.8 * time_s); });
}

Path growingRolls() {
  return [](double time_s) {
    constexpr double kFrequency = 2.0 * kPi;
    const auto from = [&](double start_s) { return smoothStep((time_s - start_s) / 0.5); };
    const double peak_rate = 1.0 * from(2.0) + 4.0 * from(6.0) + 7.0 * from(10.0);
    return Pose{expRotation({peak_rate / kFrequency * std::sin(kFrequency * time_s), 0.0, 0.0}),
                Vector3d(1.5, 0.0, 2.0) + 3.0 * sway(time_s)};
  };
}

Path roundedLoop(const Vector2d& half_size, double height_m, double lap_s) {
  const double length_m = 4.0 * half_size.sum();
  // Each coordinate is a sum of ramps, one beginning or ending at each corner; rounding the ramps
  // rounds the corners.
  const auto corners = [=](double time_s, const auto& add) {
    const double travelled = length_m * (time_s / lap_s - std::floor(time_s / lap_s));
    double corner_m = half_size.x();
    for (int corner = 0; corner < 4; ++corner) {
      add(corner, travelled - corner_m);
      corner_m += 2.0 * half_size[(corner + 1) % 2];
    }
    return travelled;
  };
  constexpr double kTurnM = 6.0;
  return multirotorPath(
      [=](double time_s) {
        const std::array<Vector3d, 5> ways{
            {{1, 0, 0}, {0, 1, 0}, {-1, 0, 0}, {0, -1, 0}, {1, 0, 0}}};
        Vector3d position = Vector3d(0.0, -half_size.y(), height_m) + 4.0 * sway(time_s);
        const double travelled = corners(time_s, [&](int corner, double past_m) {
          position +=
              (ways.at(corner + 1) - ways.at(corner)) * easedTime(past_m, -0.5 * kTurnM, kTurnM);
        });
        return Vector3d(position + travelled * ways[0]);
      },
      [=](double time_s) {
        double heading = 0.25 * std::sin(0.7 * time_s);
        corners(time_s, [&](int /*corner*/, double past_m) {
          heading += 0.5 * kPi * smoothStep(past_m / kTurnM + 0.5);
        });
        return heading;
      });
}

}  // namespace boresight
