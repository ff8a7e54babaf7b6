#include "io/ulog/px4_stream.h"

#include "io/ulog/ulog_delays.h"

namespace boresight {
namespace {

Vector3d ulogVector(const UlogMessage& message, std::string_view field) {
  return {message.at(field, 0), message.at(field, 1), message.at(field, 2)};
}

void addUlogImu(const UlogMessage& message, Nanoseconds time, GatheredStream& stream) {
  // This marks a message whose accelerometer has no reading.
  const bool valid = message.at("accelerometer_timestamp_relative") != INT32_MAX;
  stream.add(ImuSample{time, ulogVector(message, "gyro_rad"),
                       valid ? ulogVector(message, "accelerometer_m_s2") : Vector3d::Constant(NAN)},
             message.time);
}

void addUlogRange(const UlogMessage& message, Nanoseconds time, GatheredStream& stream) {
  const double range = message.at("current_distance");
  const bool echo = range >= message.at("min_distance") && range <= message.at("max_distance") &&
                    message.at("signal_quality") != 0.0;
  stream.add(RangeSample{time, echo ? std::optional(range) : std::nullopt}, message.time);
}

void addUlogPressure(const UlogMessage& message, Nanoseconds time, GatheredStream& stream) {
  const double pressure = message.find("baro_pressure_pa").value_or(message.at("pressure"));
  // Older firmware logs a sensor's pressure in hectopascals. 2000 Pa would be 26 km up.
  stream.add(PressureSample{time, pressure < 2000.0 ? 100.0 * pressure : pressure}, message.time);
}

void addUlogAttitude(const UlogMessage& message, Nanoseconds time, GatheredStream& stream) {
  const Quaterniond ned_from_imu(message.at("q", 0), message.at("q", 1), message.at("q", 2),
                                 message.at("q", 3));
  stream.add(AttitudeSample{time, worldFromNed() * ned_from_imu}, message.time);
}

/// `vehicle_gnss` nests the message of the receiver that it has selected.
std::optional<double> receiverField(const UlogMessage& message, const std::string& field) {
  return message.find(message.topic == "vehicle_gnss" ? "receiver." + field : field);
}

void addUlogFix(const UlogMessage& message, Nanoseconds time, GatheredStream& stream) {
  // Each field under the names that it has had, the newest first, with the unit that each counts.
  using Names = std::initializer_list<std::pair<const char*, double>>;
  const auto field = [&](Names names) -> double {
    for (const auto& [name, unit] : names) {
      if (const std::optional<double> value = receiverField(message, name)) return unit * *value;
    }
    return NAN;
  };
  GnssSample fix{time, field({{"fix_type", 1.0}}) >= 3.0,
                 field({{"latitude", 1.0}, {"latitude_deg", 1.0}, {"lat", 1e-7}}),
                 field({{"longitude", 1.0}, {"longitude_deg", 1.0}, {"lon", 1e-7}}),
                 field({{"altitude_msl", 1.0}, {"altitude_msl_m", 1.0}, {"alt", 1e-3}})};
  if (receiverField(message, "vel_ned_valid") == 1.0)
    fix.velocity = Vector3d(field({{"vel_east", 1.0}, {"vel_e_m_s", 1.0}}),
                            field({{"vel_north", 1.0}, {"vel_n_m_s", 1.0}}),
                            field({{"vel_down", -1.0}, {"vel_d_m_s", -1.0}}));
  stream.add(fix, message.time);
}

MeasuredTime undelayedTime(const UlogMessage& message) { return {sampleTime(message)}; }

struct UlogTopic {
  std::string_view name;
  void (*add)(const UlogMessage&, Nanoseconds, GatheredStream&);
  MeasuredTime (*measured)(const UlogMessage&);
};

/// Where two topics are of one kind, the first is the one that the autopilot's estimator uses.
constexpr std::array<UlogTopic, 9> kUlogTopics{
    {{"sensor_combined", addUlogImu, undelayedTime},
     {"distance_sensor", addUlogRange, timeOfRange},
     {"vehicle_air_data", addUlogPressure, timeOfPressure},
     {"sensor_baro", addUlogPressure, timeOfPressure},
     {"vehicle_attitude", addUlogAttitude, undelayedTime},
     {"vehicle_gnss", addUlogFix, timeOfFix},
     {"vehicle_gps_position", addUlogFix, timeOfFix},
     {"sensor_gnss", addUlogFix, timeOfFix},
     {"sensor_gps", addUlogFix, timeOfFix}}};

Facing facingOf(const UlogMessage& range) {
  constexpr double kCustom = 100.0;
  const std::optional<Quaterniond> body_from_sensor =
      unitQuaternion(range.at("q", 0), range.at("q", 1), range.at("q", 2), range.at("q", 3));
  if (range.at("orientation") != kCustom || !body_from_sensor)
    return facingOfRotation(range.at("orientation"));
  return facingOfAxis((*body_from_sensor * Vector3d::UnitX()).z());
}

}  // namespace

std::optional<std::size_t> rankOfPx4Topic(std::string_view topic) {
  const auto* const found = std::ranges::find(kUlogTopics, topic, &UlogTopic::name);
  if (found == kUlogTopics.end()) return std::nullopt;
  return found - kUlogTopics.begin();
}

void Px4Stream::add(const UlogMessage& message) {
  const UlogTopic& topic = kUlogTopics.at(rankOfPx4Topic(message.topic).value());
  const MeasuredTime measured = topic.measured(message);
  topic.add(message, measured.time, samples);
  if (measured.delay > 0) delays[measured.parameter] = measured.delay;
  if (message.at("accelerometer_clipping") > 0.0 || message.at("gyro_clipping") > 0.0) ++clipped;
  if (samples.kind == StreamKind::kRange) facing = facingOf(message);
  if (samples.kind != StreamKind::kGnss) return;
  if (const double utc_us = receiverField(message, "time_utc_usec").value_or(0.0);
      utc_us > 1e15 && utc_us < 4e15)
    to_unix_time.push_back(1000 * static_cast<Nanoseconds>(utc_us) - measured.time);
}

}  // namespace boresight
