#pragma once

#include <optional>

#include "core/base/time.h"

namespace boresight {

/// Follows the even rate at which a camera would expose, through stamps that jitter and images that
/// are dropped. Whether it does expose evenly is for the smoother to find.
class ExposureClock {
 public:
  /// How much later this stamp is than that rate makes it, in seconds. The stamps must rise.
  [[nodiscard]] double unevenness(Nanoseconds stamp);

 private:
  std::optional<Nanoseconds> last_;
  double last_unevenness_s_ = 0.0;
  double period_s_ = 0.0;
  double count_ = 0.0;
};

}  // namespace boresight
