#include "core/inertial/imu_clock.h"

#include <algorithm>

namespace boresight {

Nanoseconds ImuClock::even(Nanoseconds stamp) {
  // An alpha-beta filter, critically damped, that averages over about a hundred samples.
  constexpr double kPhaseGain = 0.02;
  constexpr double kPeriodGain = kPhaseGain * kPhaseGain / 4.0;
  constexpr double kDropoutS = 0.05;
  const double late_s = last_ ? toSeconds(stamp - *last_) - period_s_ : 0.0;
  if (!last_ || late_s > std::max(kDropoutS, 5.0 * period_s_)) {
    count_ = 1.0;
    return last_.emplace(stamp);
  }
  count_ += 1.0;
  const double step_s = period_s_ + std::max(1.0 / count_, kPhaseGain) * late_s;
  period_s_ =
      std::clamp(period_s_ + kPeriodGain * late_s, 0.1 * stated_period_s_, 10.0 * stated_period_s_);
  return last_.emplace(*last_ + fromSeconds(std::max(step_s, 0.1 * period_s_)));
}

}  // namespace boresight
