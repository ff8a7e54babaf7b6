#pragma once

#include <optional>

#include "core/base/time.h"

namespace boresight {

/// Fits a constant frame rate to a camera's stamps, despite jitter and dropped images. The smoother
/// estimates whether the camera really exposes at a constant rate.
class ExposureClock {
 public:
  /// Returns the stamp minus its time at the fitted rate, in seconds. Stamps must increase.
  [[nodiscard]] double unevenness(Nanoseconds stamp);

 private:
  std::optional<Nanoseconds> last_;
  double last_unevenness_s_ = 0.0;
  double period_s_ = 0.0;
  double count_ = 0.0;
};

}  // namespace boresight
