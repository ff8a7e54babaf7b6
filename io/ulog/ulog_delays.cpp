#include "io/ulog/ulog_delays.h"

#include <fmt/core.h>

#include "io/log/autopilot_notes.h"

namespace boresight {
namespace {

std::optional<double> parameterOf(const UlogMessage& message, std::string_view name) {
  const auto found = message.parameters->find(name);
  return found == message.parameters->end() ? std::nullopt : std::optional(found->second);
}

MeasuredTime delayedBy(const UlogMessage& message, Nanoseconds time, const std::string& parameter) {
  const double delay_ms = parameterOf(message, parameter).value_or(0.0);
  if (!(delay_ms > 0.0 && delay_ms <= kLongestDelayMs)) return {time};
  const Nanoseconds delay = fromSeconds(1e-3 * delay_ms);
  return {time - delay, parameter, delay};
}

/// The firmware has two sets of parameters for receivers, which are bound by a device's id, or by
/// the topic's instance if neither names one. Empty if the receiver has none.
std::string receiverDelayParameter(const UlogMessage& message) {
  const std::string_view family =
      parameterOf(message, "SENS_GNSS0_DELAY") ? "SENS_GNSS" : "SENS_GPS";
  const auto name = [&](int slot, const char* field) {
    return fmt::format("{}{}_{}", family, slot, field);
  };
  bool bound_by_id = false;
  for (const int slot : {0, 1}) {
    const double id = parameterOf(message, name(slot, "ID")).value_or(0.0);
    if (id != 0.0 && id == message.at("device_id")) return name(slot, "DELAY");
    bound_by_id = bound_by_id || id != 0.0;
  }
  return bound_by_id ? std::string() : name(message.instance, "DELAY");
}

}  // namespace

Nanoseconds sampleTime(const UlogMessage& message) {
  const double microseconds = message.at("timestamp_sample");
  // The bridge to ROS 2 adds its clock's offset even to a time that was never set.
  const double age_ms = 1e3 * toSeconds(message.time) - 1e-3 * microseconds;
  return microseconds > 0.0 && std::abs(age_ms) <= kLongestDelayMs
             ? 1000 * static_cast<Nanoseconds>(microseconds)
             : message.time;
}

MeasuredTime timeOfRange(const UlogMessage& message) {
  return delayedBy(message, message.time, "EKF2_RNG_DELAY");
}

MeasuredTime timeOfPressure(const UlogMessage& message) {
  return delayedBy(message, sampleTime(message), "EKF2_BARO_DELAY");
}

MeasuredTime timeOfFix(const UlogMessage& message) {
  // Older firmware has one delay in its estimator, which counts from the publication.
  if (parameterOf(message, "EKF2_GPS_DELAY"))
    return delayedBy(message, message.time, "EKF2_GPS_DELAY");
  // A driver that knows its receiver's latency states an earlier time, as does the module that
  // selects a receiver.
  if (const Nanoseconds sampled = sampleTime(message); sampled < message.time) return {sampled};
  return delayedBy(message, message.time, receiverDelayParameter(message));
}

}  // namespace boresight
