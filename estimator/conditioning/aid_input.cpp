#include "estimator/conditioning/aid_input.h"

#include "core/base/statistics.h"

namespace boresight {

bool AidZero::accepts(Nanoseconds time, double difference, double tolerance) {
  constexpr Nanoseconds kLongestRejection = 10 * kSecond;
  if (zero_ && std::abs(difference - *zero_) <= tolerance) {
    since_.reset();
    return true;
  }
  const Nanoseconds since = since_.value_or(time);
  since_ = since;
  if (zero_) {
    if (time - since > kLongestRejection) *this = AidZero();
    return false;
  }
  first_.push_back(difference);
  if (time - since < kSecond) return true;
  *this = AidZero(median(first_));
  return std::abs(difference - zero_.value()) <= tolerance;
}

}  // namespace boresight
