#include "estimator/conditioning/exposure_clock.h"

#include <algorithm>
#include <utility>

namespace boresight {
namespace {

/// The line is fitted to about this many stamps, so that it follows a clock that wanders.
constexpr double kMemory = 300.0;
/// A stamp further than this fraction of a period from the line restarts the fit, since the rate or
/// the phase has changed.
constexpr double kMostUnevenness = 0.4;

}  // namespace

double ExposureClock::unevenness(Nanoseconds stamp) {
  const std::optional<Nanoseconds> before = std::exchange(last_, stamp);
  if (!before) return 0.0;
  const double since_s = toSeconds(stamp - *before) + last_unevenness_s_;
  const double periods = count_ > 0.0 ? std::round(since_s / period_s_) : 0.0;
  const double late_s = since_s - periods * period_s_;
  if (periods < 1.0 || periods > count_ || std::abs(late_s) > kMostUnevenness * period_s_) {
    period_s_ = toSeconds(std::max<Nanoseconds>(stamp - *before, 1));
    count_ = 2.0;
    return last_unevenness_s_ = 0.0;
  }
  // With these gains, an alpha-beta filter is the least-squares line through `count_` stamps.
  count_ = std::min(count_ + 1.0, kMemory);
  const double pairs = count_ * (count_ + 1.0);
  period_s_ += 6.0 / pairs * late_s / periods;
  return last_unevenness_s_ = (1.0 - 2.0 * (2.0 * count_ - 1.0) / pairs) * late_s;
}

}  // namespace boresight
