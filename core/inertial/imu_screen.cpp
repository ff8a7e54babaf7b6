#include "core/inertial/imu_screen.h"

#include <array>
#include <cmath>

#include "core/base/statistics.h"

namespace boresight {
namespace {

/// A leap is this many times the usual change from one reading to the next.
constexpr double kLeapInSteps = 8.0;
/// After a spike the signal is back to within this share of the leap, or to its usual change.
constexpr double kSpikeRemainder = 0.05;
constexpr double kUsualInSteps = 3.0;
/// The relative tolerance for equal magnitudes. The two limits of a 16-bit reading differ by one
/// count.
constexpr double kSameShare = 5e-5;
constexpr int kTimesWhenClipped = 4;
/// Drivers differ by this much in the gravity that they scale with.
constexpr double kRangeTolerance = 0.002;
/// A signal that runs into the end of the range may go a quarter beyond it within this time.
constexpr double kOvershootShare = 0.25;
constexpr double kOvershootS = 0.05;
constexpr double kImpactS = 0.01;
/// No sensor gives more, in any unit. Its square would swamp every mean for the rest of the flight.
constexpr double kLargestReading = 1e6;
/// A sensor counts as frozen once a working one would repeat itself that often with less than this
/// probability.
constexpr double kFrozenChance = 1e-9;
constexpr int kFewestRepeats = 3;
constexpr double kMeanMemoryS = 0.02;
constexpr double kStepMemoryS = 0.2;
constexpr double kRepeatMemory = 200.0;
/// The uncertainty of a missing signal grows for this long, and then stays constant.
constexpr double kLongestStrayS = 1.0;

bool sameSize(double a, double b) {
  return std::abs(std::abs(a) - std::abs(b)) <= kSameShare * std::abs(a);
}

}  // namespace

double ImuScreen::Sensor::leapLimit() const {
  return std::max(limits_.least_spike, kLeapInSteps * std::sqrt(step_variance_));
}

double ImuScreen::Sensor::strayAfter(double span_s) const {
  return std::sqrt(step_variance_) + limits_.change_per_s * std::min(span_s, kLongestStrayS);
}

bool ImuScreen::Sensor::atPeak(double reading, int axis) const {
  return std::abs(reading) >= std::max(limits_.least_range, (1.0 - kSameShare) * peak_[axis]);
}

bool ImuScreen::Sensor::needsMore(std::span<const Vector3d> ahead) const {
  if (ahead.size() > kLookAhead || !last_ || ahead.front() == last_raw_) return false;
  for (int axis = 0; axis < 3; ++axis) {
    if (atPeak(ahead.front()[axis], axis) && sameSize(ahead.front()[axis], ahead.back()[axis]))
      return true;
  }
  return (ahead.front() - *last_).norm() > leapLimit();
}

bool ImuScreen::Sensor::isSpike(std::span<const Vector3d> ahead) const {
  constexpr double kFewestLearned = 5.0;
  if (ahead.size() <= kLookAhead || !last_ || learned_ < kFewestLearned) return false;
  const double leap = (ahead.front() - *last_).norm();
  const double back = std::max(kSpikeRemainder * leap, kUsualInSteps * std::sqrt(step_variance_));
  return leap > leapLimit() && std::ranges::all_of(ahead.subspan(1), [&](const Vector3d& later) {
           return (later - *last_).norm() < back;
         });
}

/// A sensor at the end of its range gives its highest reading again and again.
bool ImuScreen::Sensor::isClipped(std::span<const Vector3d> ahead, int axis) {
  const double reading = ahead.front()[axis];
  if (!atPeak(reading, axis)) return false;
  if (!sameSize(reading, peak_[axis])) {
    peak_[axis] = std::abs(reading);
    times_at_peak_[axis] = 0;
  }
  const bool stays =
      ahead.size() > kLookAhead &&
      std::ranges::all_of(ahead, [&](const Vector3d& r) { return sameSize(reading, r[axis]); });
  times_at_peak_[axis] =
      stays ? kTimesWhenClipped : std::min(times_at_peak_[axis] + 1, kTimesWhenClipped);
  return times_at_peak_[axis] == kTimesWhenClipped;
}

bool ImuScreen::Sensor::isFrozen(const Vector3d& reading, double step_s) {
  const auto too_often = [&] {
    // A noise-free synthetic signal that has never changed does not count as frozen.
    return changes_ > 0.0 && repeats_ >= kFewestRepeats &&
           std::pow(repeat_share_, repeats_) < kFrozenChance;
  };
  if (reading == last_raw_) {
    repeats_ = std::min(repeats_ + 1, 1'000'000);
    repeated_s_ += step_s;
  } else {
    // Coarse or resampled sensors repeat themselves as a matter of course, which is learned here.
    if (last_raw_ && !too_often()) {
      changes_ = std::min(changes_ + 1.0, kRepeatMemory);
      const double mean_repeats = std::lerp(repeat_share_ / (1.0 - repeat_share_),
                                            static_cast<double>(repeats_), 1.0 / (changes_ + 1.0));
      repeat_share_ = std::max(mean_repeats / (1.0 + mean_repeats), 1.0 / kRepeatMemory);
    }
    repeats_ = 0;
    repeated_s_ = step_s;
    mean_before_repeats_ = last_ ? mean_ : reading;
  }
  last_raw_ = reading;
  return too_often() || (!limits_.can_read_zero && reading.isZero(0.0));
}

double ImuScreen::Sensor::doubtFor(int axis, double sigma, double span_s, double step_s) {
  const double variance = square(sigma * span_s);
  const double added = variance - std::exchange(booked_variance_[axis], variance);
  return std::max(added / step_s, square(sigma) * step_s);
}

void ImuScreen::Sensor::learn(const Vector3d& reading, double step_s) {
  if (last_) {
    learned_ += 1.0;
    step_variance_ = std::lerp(step_variance_, (reading - *last_).squaredNorm(),
                               std::clamp(step_s / kStepMemoryS, 1.0 / learned_, 1.0));
  }
  mean_ += (last_ ? 1.0 - std::exp(-step_s / kMeanMemoryS) : 1.0) * (reading - mean_);
  last_ = reading;
}

ImuScreen::Sensor::Reading ImuScreen::Sensor::judge(std::span<const Vector3d> ahead, double step_s,
                                                    SensorFaults& faults) {
  const Vector3d& raw = ahead.front();
  if (isFrozen(raw, step_s)) {
    faults.frozen = true;
    mean_ = mean_before_repeats_;
    Reading guess{mean_};
    for (int axis = 0; axis < 3; ++axis)
      guess.doubt[axis] = doubtFor(axis, strayAfter(repeated_s_), repeated_s_, step_s);
    return guess;
  }
  if (raw.cwiseAbs().maxCoeff() > kLargestReading) {
    faults.spike = kLargestReading;
    return {mean_, Vector3d::Constant(square(limits_.usual_range) * step_s)};
  }
  if (clipped_s_.isZero(0.0) && isSpike(ahead)) {
    const Vector3d between = 0.5 * (last_.value() + ahead[1]);
    faults.spike = std::max(faults.spike, (raw - between).norm());
    return {between, Vector3d::Constant((raw - between).squaredNorm() * step_s)};
  }

  Reading reading{raw};
  for (int axis = 0; axis < 3; ++axis) {
    if (!isClipped(ahead, axis)) {
      clipped_s_[axis] = booked_variance_[axis] = 0.0;
      // An impact may saturate only one sample, which can be recognised only by its being at the
      // usual full-scale value.
      if (atPeak(raw[axis], axis) &&
          std::abs(std::abs(raw[axis]) / limits_.usual_range - 1.0) < kRangeTolerance) {
        faults.clipped_at = peak_[axis];
        reading.doubt[axis] = square(kOvershootShare * peak_[axis]) * step_s;
      }
      continue;
    }
    faults.clipped_at = peak_[axis];
    clipped_s_[axis] += step_s;
    const double span_s = clipped_s_[axis];
    if (last_ && std::abs(raw[axis] - (*last_)[axis]) > leapLimit()) {
      // Nothing is known about a signal that leapt to the limit. It may be an impact, which is
      // brief and may act in any direction.
      reading.value[axis] = mean_[axis];
      const double sigma = std::abs(raw[axis] - mean_[axis]) * std::min(kImpactS / span_s, 1.0);
      reading.doubt =
          reading.doubt.cwiseMax(doubtFor(axis, sigma + strayAfter(span_s), span_s, step_s));
    } else {
      // A signal that reached the limit gradually lies just beyond it.
      const double sigma = std::sqrt(step_variance_) +
                           kOvershootShare * peak_[axis] * std::min(span_s / kOvershootS, 1.0);
      reading.doubt[axis] = std::max(reading.doubt[axis], doubtFor(axis, sigma, span_s, step_s));
    }
  }
  learn(reading.value, step_s);
  return reading;
}

std::optional<ScreenedSample> ImuScreen::next(bool mend) {
  if (waiting_.empty()) return std::nullopt;
  const std::size_t count = std::min(waiting_.size(), kLookAhead + 1);
  std::array<Vector3d, kLookAhead + 1> rates;
  std::array<Vector3d, kLookAhead + 1> forces;
  for (std::size_t i = 0; i < rates.size(); ++i) {
    rates.at(i) = waiting_[std::min(i, count - 1)].gyro;
    forces.at(i) = waiting_[std::min(i, count - 1)].accel;
  }
  const auto gyro = std::span(rates).first(count);
  const auto accel = std::span(forces).first(count);
  if (gyro_.needsMore(gyro) || accel_.needsMore(accel)) return std::nullopt;

  const ImuSample raw = waiting_.pop();
  const double step_s = toSeconds(raw.time - last_time_.value_or(raw.time - kMillisecond));
  last_time_ = raw.time;
  const Sensor::Reading rate = gyro_.judge(gyro, step_s, faults_.gyro);
  const Sensor::Reading force = accel_.judge(accel, step_s, faults_.accel);
  if (!mend) return ScreenedSample{raw, {}};
  return ScreenedSample{{raw.time, rate.value, force.value}, {rate.doubt, force.doubt}};
}

}  // namespace boresight
