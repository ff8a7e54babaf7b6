#pragma once

#include <optional>

#include "core/base/time.h"

namespace boresight {

/// Restamps the samples of an IMU that measures evenly but is stamped on arrival, in bursts. It
/// follows the stamps' mean, so their mean delay stays, as in a calibration from the same driver.
class ImuClock {
 public:
  /// The rate need be right only to a few percent.
  explicit ImuClock(double rate_hz) : period_s_(1.0 / rate_hz), stated_period_s_(period_s_) {}

  /// Returns the sample's evened time. Stamps must increase, and so do the results. It restarts
  /// after a dropout.
  [[nodiscard]] Nanoseconds even(Nanoseconds stamp);

  /// About the most that a stamp is moved back.
  [[nodiscard]] Nanoseconds lead() const { return fromSeconds(4.0 * stated_period_s_); }

 private:
  double period_s_;
  double stated_period_s_;
  std::optional<Nanoseconds> last_;
  double count_ = 0.0;
};

}  // namespace boresight
