#pragma once

#include <cmath>
#include <cstdint>

namespace boresight {

/// An instant on a sensor's clock, or a duration.
using Nanoseconds = std::int64_t;

inline constexpr Nanoseconds kMillisecond = 1'000'000;
inline constexpr Nanoseconds kSecond = 1'000'000'000;
/// Stamps stay within this (146 years), so that the difference of any two fits in 64 bits.
inline constexpr Nanoseconds kMaxTime = 4'600'000'000 * kSecond;

/// For durations: a double cannot hold a Unix time to the nanosecond.
[[nodiscard]] constexpr double toSeconds(Nanoseconds duration) {
  return static_cast<double>(duration) / 1e9;
}

[[nodiscard]] inline Nanoseconds fromSeconds(double seconds) { return std::llround(seconds * 1e9); }

}  // namespace boresight
