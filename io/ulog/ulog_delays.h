#pragma once

#include "io/ulog/ulog_file.h"

// When a PX4 sensor measured, which is before its message was published.
namespace boresight {

struct MeasuredTime {
  Nanoseconds time = 0;
  /// The parameter whose delay was taken off, if there was one, and that delay.
  std::string parameter = {};
  Nanoseconds delay = 0;
};

/// The message's own `timestamp_sample`, or else the time at which it was published.
[[nodiscard]] Nanoseconds sampleTime(const UlogMessage& message);

/// These three are the times that the autopilot's own estimator takes.
[[nodiscard]] MeasuredTime timeOfRange(const UlogMessage& message);
[[nodiscard]] MeasuredTime timeOfPressure(const UlogMessage& message);
[[nodiscard]] MeasuredTime timeOfFix(const UlogMessage& message);

}  // namespace boresight
