#pragma once

#include <span>

#include "core/base/error.h"
#include "core/inertial/imu.h"

namespace boresight {

/// first = second + offset + drift * (second - pivot)
struct ClockMap {
  Nanoseconds offset = 0;
  Nanoseconds pivot = 0;
  double drift = 0.0;

  [[nodiscard]] Nanoseconds toFirst(Nanoseconds second) const {
    return second + offset + std::llround(drift * static_cast<double>(second - pivot));
  }
};

struct ClockFit {
  ClockMap map;
  Quaterniond first_from_second = Quaterniond::Identity();
  double deviation_s = INFINITY;  ///< The deviation of the offset.
  double overlap_s = 0.0;
  double misfit = 1.0;  ///< The RMS residual as a fraction of the RMS rate.
  /// False if parts of the flight imply different offsets, or the drift is too large for a crystal.
  bool steady = true;
  double scale = 1.0;  ///< The first's rates over the second's.
};

/// Two gyroscopes on one body turn alike, however they are mounted. This needs no guess: the sizes
/// of their rates are correlated at every offset, and the best few are fitted as vectors. Throws an
/// Error at `place` unless exactly one offset fits.
[[nodiscard]] ClockFit fitClocks(std::span<const ImuSample> first,
                                 std::span<const ImuSample> second, const Place& place);

}  // namespace boresight
