#pragma once

#include <optional>

#include "core/base/time.h"
#include "core/params/params.h"
#include "estimator/report.h"

namespace boresight {

/// Chooses when a thermal camera may blind itself for a flat-field correction: once before
/// take-off, and then in slow flight, unless one has been put off for too long.
class FlatFieldScheduler {
 public:
  /// The camera asks for a correction.
  void request() { requested_ = true; }

  /// Call it with every new estimate. `speed_m_s` is empty while there is none.
  [[nodiscard]] FlatFieldDecision update(Nanoseconds time, std::optional<double> speed_m_s,
                                         double rate_rad_s, const Params::FlatField& params);

 private:
  bool requested_ = false;
  std::optional<Nanoseconds> last_;  ///< The last correction, or else the first update.
  std::optional<Nanoseconds> due_since_;
  bool had_estimate_ = false;
};

}  // namespace boresight
