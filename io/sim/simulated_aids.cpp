#include "io/sim/simulated_aids.h"

#include "core/baro/airflow.h"
#include "core/base/random.h"
#include "core/base/statistics.h"
#include "io/sim/terrain.h"

namespace boresight {
namespace {

constexpr double kAidTickS = 0.05;
constexpr double kFieldElevationM = 420.0;
/// These hold at latitude and longitude zero, at the field's elevation.
constexpr double kMetresPerDegreeNorth = 110581.6;
constexpr double kMetresPerDegreeEast = 111326.8;

/// A first-order Gauss-Markov process.
class GaussMarkov {
 public:
  GaussMarkov(double sigma, double time_s, Random& random)
      : sigma_(sigma), kept_(std::exp(-kAidTickS / time_s)), value_(sigma * random.normal()) {}

  double next(Random& random) {
    value_ = kept_ * value_ + sigma_ * std::sqrt(1.0 - kept_ * kept_) * random.normal();
    return value_;
  }

 private:
  double sigma_;
  double kept_;
  double value_;
};

/// The barometer's steady-state height error for an air velocity in the body frame. It is suction
/// by a direction-dependent fraction of the dynamic pressure, plus the rotors' downwash.
double portErrorM(const Vector3d& air, double thrust_m_s2) {
  const double suction = (air.x() > 0.0 ? 0.30 : 0.16) * square(air.x()) +
                         (air.y() > 0.0 ? 0.22 : 0.12) * square(air.y()) + 0.10 * square(air.z()) +
                         0.08 * air.x() * air.z();
  return suction / (2.0 * kGravity) + 0.25 * (thrust_m_s2 - kGravity);
}

/// Whether a reading is a spike.
bool spikes(const AidBehaviour& behaviour, Random& random) {
  return random.uniform() < behaviour.spike_share;
}

bool reads(const AidBehaviour& behaviour, double time_s) {
  return behaviour.present && !anyContains(behaviour.silent, time_s);
}

std::optional<double> measureRange(const Terrain& terrain, const Pose& sensor,
                                   const AidBehaviour& behaviour, Random& random) {
  const std::optional<double> range_m =
      terrain.range(sensor.translation, sensor.rotation * Vector3d::UnitZ());
  const double noise = random.normal();
  const double factor = spikes(behaviour, random) ? random.uniform(0.1, 1.9) : 1.0;
  if (!range_m || *range_m < 0.5) return std::nullopt;
  return factor * *range_m + (0.03 + 0.001 * *range_m) * noise;
}

}  // namespace

Samples simulateAids(const Scenario& scenario, Nanoseconds epoch) {
  constexpr double kBaroLagS = 1.2;
  const OpenAir& air = scenario.open_air.value();
  const OpenAirFlight flight = scenario.openAirFlight();
  const Terrain terrain(scenario.seed);
  const Rig& rig = scenario.rig;
  Random random(scenario.seed, 10);
  GaussMarkov baro_drift(0.3, 60.0, random);
  GaussMarkov heading_error(1.5 * kDegree, 30.0, random);
  GaussMarkov fix_error(0.4, 30.0, random);
  double port_error_m = 0.0;

  Samples samples;
  for (int tick = 0; tick * kAidTickS <= scenario.duration_s; ++tick) {
    const double time_s = tick * kAidTickS + 0.007;
    const Nanoseconds time = epoch + fromSeconds(time_s);
    const Pose pose = scenario.path(time_s);
    const PathMotion motion = motionOn(scenario.path, time_s);
    const Vector3d flow = pose.rotation.conjugate() * (motion.velocity - flight.windAt(time_s));
    port_error_m += (1.0 - std::exp(-kAidTickS / kBaroLagS)) *
                    (portErrorM(flow, motion.accel.z()) - port_error_m);

    // Turbulence at the port grows with the airspeed.
    const double baro_noise_m = (0.15 + 0.0005 * flow.squaredNorm()) * random.normal();
    double height_m = kFieldElevationM + pose.translation.z() + port_error_m +
                      baro_drift.next(random) + baro_noise_m;
    if (spikes(air.barometer, random)) height_m += random.uniform(-400.0, 400.0);
    if (reads(air.barometer, time_s))
      samples.pressures.push_back({time, pressureAtHeightPa(height_m)});

    Vector3d turn = 0.2 * kDegree * Vector3d{random.normal(), random.normal(), random.normal()};
    turn.z() += heading_error.next(random);
    if (spikes(air.attitude, random)) turn.z() += random.uniform(-kPi, kPi);
    if (reads(air.attitude, time_s))
      samples.attitudes.push_back({time, expRotation(turn) * pose.rotation});

    const double fix_height_m = kFieldElevationM + pose.translation.z() + fix_error.next(random);
    if (tick % 2 != 0) continue;
    const Vector3d velocity_noise =
        0.05 * Vector3d{random.normal(), random.normal(), random.normal()};
    samples.fixes.push_back({time, true, pose.translation.y() / kMetresPerDegreeNorth,
                             pose.translation.x() / kMetresPerDegreeEast, fix_height_m,
                             motion.velocity + velocity_noise});
    if (rig.cameras.empty()) continue;
    const std::optional<double> range_m = measureRange(
        terrain, pose * rig.body_from_range_finder.value_or(rig.cameras.front().body_from_camera),
        air.range, random);
    if (reads(air.range, time_s)) samples.ranges.push_back({time, range_m});
  }
  return samples;
}

}  // namespace boresight
