#include "io/sim/open_air.h"

#include "core/base/random.h"

namespace boresight {
namespace {

constexpr double kLegHeightM = 0.3;
/// Drag per unit of mass is (first + second * airspeed) * air velocity: a lean of 25 degrees at 30
/// m/s.
constexpr double kRotorDrag = 0.05;
constexpr double kBodyDrag = 0.0034;
constexpr double kFirstHeadingRad = 0.6;
constexpr double kTopSpeedMS = 30.0;

/// From 0 on the ground to 1 in the free air.
double airborne(double time_s) { return smoothStep((time_s - kTakeOffS - 0.5) / 4.0); }

std::vector<OpenAirFlight::Leg> climb() {
  return {{kTakeOffS, 2.5, {0.0, 0.0, 7.0}, kFirstHeadingRad},
          {kTakeOffS + 10.0, 3.0, {0.0, 0.0, 0.0}, kFirstHeadingRad}};
}

Vector3d levelVelocity(double speed_m_s, double course_rad) {
  return {speed_m_s * std::cos(course_rad), speed_m_s * std::sin(course_rad), 0.0};
}

}  // namespace

OpenAirFlight::OpenAirFlight(std::vector<Leg> legs, std::uint64_t seed) : legs_(std::move(legs)) {
  Random random(seed, 8);
  const double speed_m_s = random.uniform(1.0, 7.0);
  wind_ = levelVelocity(speed_m_s, random.uniform(0.0, 2.0 * kPi));
  for (int octave = 0; octave < 8; ++octave) {
    const double rad_s = 0.08 * std::pow(1.9, octave);
    const Vector3d direction{random.normal(), random.normal(), 0.3 * random.normal()};
    gusts_.push_back(
        {0.45 * std::pow(rad_s, -1.0 / 3.0) * direction, rad_s, random.uniform(0.0, 2.0 * kPi)});
  }
}

Vector3d OpenAirFlight::windAt(double time_s) const {
  Vector3d wind = wind_;
  for (const Gust& gust : gusts_)
    wind += std::sin(gust.rad_s * time_s + gust.phase) * gust.amplitude;
  return airborne(time_s) * wind;
}

Vector3d OpenAirFlight::positionAt(double time_s) const {
  Vector3d position = Vector3d(0.0, 0.0, kLegHeightM) + 3.0 * airborne(time_s) * sway(time_s);
  Vector3d velocity = Vector3d::Zero();
  for (const Leg& leg : legs_) {
    position += (leg.velocity - velocity) * easedTime(time_s, leg.start_s, leg.ramp_s);
    velocity = leg.velocity;
  }
  return position;
}

Pose OpenAirFlight::poseAt(double time_s) const {
  constexpr double kStepS = 0.05;
  const Vector3d before = positionAt(time_s - kStepS);
  const Vector3d now = positionAt(time_s);
  const Vector3d after = positionAt(time_s + kStepS);
  const Vector3d air = (after - before) / (2.0 * kStepS) - windAt(time_s);
  const Vector3d thrust = (after - 2.0 * now + before) / (kStepS * kStepS) - gravityInWorld() +
                          (kRotorDrag + kBodyDrag * air.norm()) * air;
  double heading_rad = legs_.front().heading_rad;
  for (std::size_t i = 1; i < legs_.size(); ++i)
    heading_rad += (legs_[i].heading_rad - legs_[i - 1].heading_rad) *
                   smoothStep((time_s - legs_[i].start_s) / legs_[i].ramp_s);
  return {rotationBetween(Vector3d::UnitZ(), thrust) * expRotation(heading_rad * Vector3d::UnitZ()),
          now};
}

std::vector<OpenAirFlight::Leg> boxLegs() {
  constexpr double kSideS = 26.5;
  constexpr double kTurnS = 8.0;
  std::vector<OpenAirFlight::Leg> legs = climb();
  for (int side = 0; side <= 4; ++side) {
    const double course_rad = kFirstHeadingRad + 0.5 * kPi * std::min(side, 3);
    legs.push_back({21.0 + side * kSideS, kTurnS,
                    levelVelocity(side < 4 ? kTopSpeedMS : 0.0, course_rad), course_rad});
  }
  return legs;
}

std::vector<OpenAirFlight::Leg> sweepLegs(std::uint64_t seed) {
  Random random(seed, 9);
  std::vector<OpenAirFlight::Leg> legs = climb();
  for (double start_s = 19.0; start_s < kSweepFlightS;) {
    const OpenAirFlight::Leg last = legs.back();
    const double heading_rad = last.heading_rad + random.uniform(-kPi, kPi);
    const double speed_m_s = std::min(random.uniform(0.0, 1.2), 1.0) * kTopSpeedMS;
    Vector3d velocity = levelVelocity(speed_m_s, heading_rad + 1.2 * random.normal());
    velocity.z() = (legs.size() % 2 == 0 ? 1.0 : -1.0) * random.uniform(0.0, 1.5);
    const double ramp_s = 3.0 + (velocity - last.velocity).norm() * random.uniform(0.12, 0.25);
    legs.push_back({start_s, ramp_s, velocity, heading_rad});
    start_s += ramp_s + random.uniform(1.0, 10.0);
  }
  return legs;
}

}  // namespace boresight
