#include "calib/baro/baro_flight.h"

#include <fmt/format.h>

#include "core/base/statistics.h"
#include "io/log/log.h"

namespace boresight {
namespace {

constexpr Nanoseconds kLongestFixGap = 3 * kSecond / 2;
/// The half-width of the median filter that smooths the errors and removes spikes.
constexpr Nanoseconds kErrorReach = 3 * kSecond / 10;
constexpr Nanoseconds kLongestBaroFlight = 6 * 3600 * kSecond;
constexpr double kRestingMS = 2.0;
constexpr std::size_t kZeroingSteps = 50;

void requireBaroStreams(const LogIndex& index) {
  std::vector<std::string> missing;
  for (const StreamKind kind :
       {StreamKind::kImu, StreamKind::kBarometer, StreamKind::kAttitude, StreamKind::kGnss}) {
    if (index.find(kind) == nullptr) missing.push_back(kStreamKindNames[kind]);
  }
  if (!missing.empty())
    throw Error({index.name}, "it has no stream of these kinds: " + joinNames(missing),
                "Use the autopilot's log of a flight with GPS");
}

/// The receiver's height and velocity at any time between its fixes.
class FixTrack {
 public:
  explicit FixTrack(std::vector<GnssSample> fixes) : fixes_(std::move(fixes)) {
    std::erase_if(fixes_, [](const GnssSample& fix) { return !fix.has_fix; });
  }

  [[nodiscard]] std::optional<GnssSample> at(Nanoseconds time) const {
    const auto after = std::ranges::upper_bound(fixes_, time, {}, &GnssSample::time);
    if (after == fixes_.begin() || after == fixes_.end() ||
        after->time - (after - 1)->time > kLongestFixGap)
      return std::nullopt;
    GnssSample fix = *(after - 1);
    const double share = toSeconds(time - fix.time) / toSeconds(after->time - fix.time);
    fix.latitude_deg = std::lerp(fix.latitude_deg, after->latitude_deg, share);
    fix.longitude_deg += share * std::remainder(after->longitude_deg - fix.longitude_deg, 360.0);
    fix.altitude_m = std::lerp(fix.altitude_m, after->altitude_m, share);
    if (const std::optional<Vector3d>& later = after->velocity; fix.velocity && later)
      *fix.velocity += share * (*later - *fix.velocity);
    return fix;
  }

  [[nodiscard]] std::optional<Vector3d> velocityAt(Nanoseconds time) const {
    constexpr double kDegreeM = 111320.0;
    if (const std::optional<GnssSample> fix = at(time); fix && fix->velocity) return fix->velocity;
    const std::optional<GnssSample> before = at(time - kErrorReach);
    const std::optional<GnssSample> after = at(time + kErrorReach);
    if (!before || !after) return std::nullopt;
    return Vector3d(kDegreeM * std::cos(kDegree * after->latitude_deg) *
                        std::remainder(after->longitude_deg - before->longitude_deg, 360.0),
                    kDegreeM * (after->latitude_deg - before->latitude_deg),
                    after->altitude_m - before->altitude_m) /
           toSeconds(2 * kErrorReach);
  }

 private:
  std::vector<GnssSample> fixes_;
};

std::optional<Quaterniond> attitudeNear(const Samples& samples, Nanoseconds time) {
  std::vector<AttitudeSample> near =
      samples.between(time - kErrorReach, time + kErrorReach).attitudes;
  std::erase_if(near, [](const AttitudeSample& sample) {
    return !(std::abs(sample.world_from_imu.norm() - 1.0) < 0.1);
  });
  if (near.empty()) return std::nullopt;
  return std::ranges::min(
             near, {}, [&](const AttitudeSample& sample) { return std::abs(sample.time - time); })
      .world_from_imu;
}

double errorNear(const Samples& samples, const FixTrack& fixes, Nanoseconds time) {
  std::vector<double> errors;
  for (const PressureSample& sample :
       samples.between(time - kErrorReach, time + kErrorReach).pressures) {
    const std::optional<double> height_m = pressureHeightM(sample.pressure_pa);
    if (const std::optional<GnssSample> fix = fixes.at(sample.time); fix && height_m)
      errors.push_back(*height_m - fix->altitude_m);
  }
  return errors.empty() ? NAN : median(errors);
}

void requireLivingBarometer(const LogIndex& index, std::span<const PressureSample> pressures) {
  const auto plausible = std::ranges::count_if(pressures, [](const PressureSample& sample) {
    return pressureHeightM(sample.pressure_pa).has_value();
  });
  if (2 * plausible <= std::ssize(pressures))
    throw Error({index.name}, "its barometer reads no air pressure near the ground",
                "Give it in pascals, or name its unit in the heading");
  // Even at rest, a sensor's noise changes its reading every few samples.
  std::ptrdiff_t changes = 0;
  for (std::size_t i = 1; i < pressures.size(); ++i)
    changes += pressures[i].pressure_pa != pressures[i - 1].pressure_pa ? 1 : 0;
  if (20 * changes < std::ssize(pressures))
    throw Error({index.name}, "its barometer is stuck at one value",
                "Check the sensor, or choose another log");
}

/// Removes the barometer's offset at rest and its scale error. In a non-standard atmosphere the
/// error grows in proportion to height. That is measured in slow flight; otherwise the model would
/// attribute it to speed, since fast flight tends to be higher up.
void zeroAtRest(BaroFlight& flight, const Eigen::ArrayXf& heights_m) {
  const Eigen::ArrayXf speeds = flight.squaredSpeeds().sqrt();
  std::vector<float> resting;
  std::vector<float> resting_heights;
  for (Eigen::Index i = 0; i < flight.steps() && resting.size() < kZeroingSteps; ++i) {
    if (speeds[i] < kRestingMS && !std::isnan(flight.error_m[i])) {
      resting.push_back(flight.error_m[i]);
      resting_heights.push_back(heights_m[i]);
    }
  }
  if (resting.empty()) {
    throw Error({flight.name},
                "the barometer's zero is not known: the log never has a fix and a pressure while "
                "slower than 2 m/s",
                "Start logging before take-off");
  }
  flight.error_m -= median(resting);

  constexpr float kLeastClimbM = 20.0F;
  constexpr float kLargestShare = 0.12F;
  const Eigen::ArrayXf climbs_m = heights_m - median(resting_heights);
  std::vector<float> shares;
  for (Eigen::Index i = 0; i < flight.steps(); ++i) {
    if (speeds[i] < kRestingMS && std::abs(climbs_m[i]) > kLeastClimbM &&
        !std::isnan(flight.error_m[i]))
      shares.push_back(flight.error_m[i] / climbs_m[i]);
  }
  if (shares.size() >= 10)
    flight.error_m -= std::clamp(median(shares), -kLargestShare, kLargestShare) * climbs_m;
}

}  // namespace

BaroFlight readBaroFlight(const Log& log, const std::optional<Quaterniond>& airframe_from_imu) {
  const LogIndex& index = log.index();
  requireBaroStreams(index);
  const Stream& baro = *index.find(StreamKind::kBarometer);
  const Nanoseconds last = std::min(baro.last, baro.first + kLongestBaroFlight);
  const auto read = [&](StreamKind kind) {
    return log.read(kind, baro.first - kSecond, last + kSecond);
  };
  const Samples pressures = read(StreamKind::kBarometer);
  requireLivingBarometer(index, pressures.pressures);
  const Samples attitudes = read(StreamKind::kAttitude);
  const FixTrack fixes(read(StreamKind::kGnss).fixes);
  const Samples imu = read(StreamKind::kImu);

  Vector3d force = Vector3d::Zero();
  for (const ImuSample& sample : imu.imu) force += sample.accel;
  std::optional<Quaterniond> mounting =
      airframe_from_imu ? airframe_from_imu : guessAirframe(force);
  // PX4 logs its own IMU in the airframe's axes, however the rig's IMU is mounted.
  if (index.find(StreamKind::kImu)->name.starts_with("sensor_combined"))
    mounting = Quaterniond::Identity();
  if (!mounting && !imu.imu.empty()) {
    throw Error({index.name},
                "the IMU's z points neither up nor down, so the airframe's axes are not known",
                "Give a --rig whose imu has airframe_from_imu_wxyz");
  }

  std::vector<Airflow> airflows;
  std::vector<float> errors;
  std::vector<float> heights;
  for (Nanoseconds time = baro.first + kBaroStep; time <= last && mounting; time += kBaroStep) {
    const std::vector<ImuSample> step = imu.between(time - kBaroStep, time).imu;
    const std::optional<Quaterniond> attitude = attitudeNear(attitudes, time);
    const std::optional<Vector3d> velocity = fixes.velocityAt(time);
    if (!step.empty() && attitude && velocity && velocity->norm() < 200.0) {
      force.setZero();
      for (const ImuSample& sample : step) force += sample.accel / static_cast<double>(step.size());
      airflows.push_back(airflowOf(*attitude, force, *velocity, *mounting));
      errors.push_back(static_cast<float>(errorNear(pressures, fixes, time)));
      const GnssSample fix = fixes.at(time).value_or(GnssSample{.altitude_m = NAN});
      heights.push_back(static_cast<float>(fix.altitude_m));
      if (!fix.has_fix) errors.back() = NAN;
    } else if (!airflows.empty()) {  // A dropout keeps its length, but is not learnt from.
      airflows.push_back(airflows.back());
      errors.push_back(NAN);
      heights.push_back(NAN);
    }
  }
  if (errors.empty()) {
    throw Error(
        {index.name},
        "the IMU, the barometer, the attitude and a GPS fix are never there at the same time",
        "Wait for a fix before take-off, and check that all are on one clock");
  }
  BaroFlight flight{index.name,
                    Eigen::Map<const Eigen::MatrixXf>(airflows.front().data(), kAirflowSize,
                                                      std::ssize(airflows)),
                    Eigen::Map<const Eigen::ArrayXf>(errors.data(), std::ssize(errors))};
  zeroAtRest(flight, Eigen::Map<const Eigen::ArrayXf>(heights.data(), flight.steps()));
  return flight;
}

}  // namespace boresight
