#include "io/sim/imu_flaws.h"

namespace boresight {
namespace {

/// From kFirstShockS on, each span of kShockEveryS has one shock, in its first half.
constexpr double kFirstShockS = 5.0;
constexpr double kShockEveryS = 8.0;
constexpr double kShockLengthS = 0.02;

/// Row i is the true axis i, times its gain.
Matrix3d axisGains(const FlawSizes& flaws, Random random) {
  Matrix3d gains;
  for (int row = 0; row < 3; ++row) {
    for (int column = 0; column < 3; ++column) {
      gains(row, column) = row == column ? 1.0 + flaws.imu_scale * random.normal()
                                         : flaws.imu_misalignment_rad * random.normal();
    }
  }
  return gains;
}

}  // namespace

ImuFlaws::ImuFlaws(const Scenario& scenario)
    : scenario_(&scenario),
      gyro_gain_(axisGains(scenario.flaws, flawRandom(scenario.seed, RigFlaw::kImuScale, 0))),
      accel_gain_(axisGains(scenario.flaws, flawRandom(scenario.seed, RigFlaw::kImuScale, 1))) {}

// A knock throws the IMU a few millimetres on its dampers and back: x = A cos^4(pi t / T) for
// |t| < T / 2, whose acceleration peaks at 4 A (pi / T)^2. A sample is the second difference of x
// over the sampling period, which is that acceleration behind a triangular low-pass filter. So the
// samples sum to no change of velocity or position, unless they are clipped.
Vector3d ImuFlaws::shockAt(double time_s) const {
  const double period_s = 1.0 / scenario_->rig.imu.value().rate_hz;
  const double length_s = std::max(kShockLengthS, 4.0 * period_s);
  const double number = std::floor((time_s - kFirstShockS) / kShockEveryS + 0.25);
  if (number < 0.0) return Vector3d::Zero();
  Random random =
      flawRandom(scenario_->seed, RigFlaw::kImuSaturation, static_cast<std::uint64_t>(number));
  const double due_s = kFirstShockS + kShockEveryS * (number + random.uniform(0.0, 0.5));
  const double peak_s = period_s * std::round(due_s / period_s);
  if (std::abs(time_s - peak_s) > length_s) return Vector3d::Zero();

  const Vector3d in_body{random.uniform(-0.3, 0.3), random.uniform(-0.3, 0.3), 1.0};
  const double travel_m =
      scenario_->flaws.shock_m_s2.draw(random) * std::pow(length_s / kPi, 2) / 4;
  const auto shape = [&](double at_s) {
    const double share = (at_s - peak_s) / length_s;
    return std::abs(share) < 0.5 ? std::pow(std::cos(kPi * share), 4) : 0.0;
  };
  const double second_difference =
      shape(time_s + period_s) - 2.0 * shape(time_s) + shape(time_s - period_s);
  return travel_m * second_difference / (period_s * period_s) *
         (scenario_->path(peak_s).rotation * in_body.normalized());
}

PathMotion ImuFlaws::sense(double time_s, PathMotion motion) const {
  const FlawSizes& flaws = scenario_->flaws;
  if (flaws.shock_m_s2.mean != 0.0 || flaws.shock_m_s2.spread != 0.0)
    motion.accel += scenario_->path(time_s).rotation.conjugate() * shockAt(time_s);
  motion.gyro = gyro_gain_ * motion.gyro;
  motion.accel = accel_gain_ * motion.accel;
  return motion;
}

void ImuFlaws::clip(ImuSample& sample) const {
  const FlawSizes& flaws = scenario_->flaws;
  sample.gyro = sample.gyro.cwiseMax(-flaws.gyro_range_rad_s).cwiseMin(flaws.gyro_range_rad_s);
  sample.accel = sample.accel.cwiseMax(-flaws.accel_range_m_s2).cwiseMin(flaws.accel_range_m_s2);
}

}  // namespace boresight
