#pragma once

#include <map>

#include "io/log/log.h"

// What the readers of autopilots' logs say about their sensors.
namespace boresight {

/// Where a range finder points on the airframe, in the order in which they are preferred.
enum class Facing : std::uint8_t { kDown, kUnknown, kLevel, kUp };

/// From one of MAVLink's sensor rotations, which turn a sensor that faces forward.
[[nodiscard]] Facing facingOfRotation(double rotation);
/// From the downward component of the unit vector along which it measures.
[[nodiscard]] Facing facingOfAxis(double down);

/// Adds a note of where each range finder points, if one is known not to point down.
void noteFacings(const std::map<std::string, Facing>& by_stream, LogIndex& index);

/// Adds a note of the delays that were taken off the sensors' stamps, if there are any.
void noteDelays(const std::map<std::string, Nanoseconds>& by_parameter, LogIndex& index);

/// From north, east and down to the world of the logs, which is east, north and up.
[[nodiscard]] inline Quaterniond worldFromNed() {
  return {0.0, std::sqrt(0.5), std::sqrt(0.5), 0.0};
}

/// No sensor lags this much, so a larger parameter is taken for damage.
inline constexpr double kLongestDelayMs = 1000.0;

}  // namespace boresight
