#include "io/ulog/ulog_log.h"

#include <fmt/core.h>

#include "core/base/statistics.h"
#include "io/log/held_log.h"
#include "io/ulog/ulog_file.h"

namespace boresight {
namespace {

Vector3d ulogVector(const UlogMessage& message, std::string_view field) {
  return {message.at(field, 0), message.at(field, 1), message.at(field, 2)};
}

/// When it was measured, where the message says.
Nanoseconds sampleTime(const UlogMessage& message) {
  const double microseconds = message.at("timestamp_sample");
  return microseconds > 0.0 && microseconds < 1e-3 * kMaxTime
             ? 1000 * static_cast<Nanoseconds>(microseconds)
             : message.time;
}

void addUlogImu(const UlogMessage& message, GatheredStream& stream) {
  stream.add(ImuSample{message.time, ulogVector(message, "gyro_rad"),
                       ulogVector(message, "accelerometer_m_s2")},
             message.time);
}

void addUlogRange(const UlogMessage& message, GatheredStream& stream) {
  const double range = message.at("current_distance");
  const bool echo = range >= message.at("min_distance") && range <= message.at("max_distance") &&
                    message.at("signal_quality") != 0.0;
  stream.add(RangeSample{message.time, echo ? std::optional(range) : std::nullopt}, message.time);
}

void addUlogPressure(const UlogMessage& message, GatheredStream& stream) {
  const double pressure = message.find("baro_pressure_pa").value_or(message.at("pressure"));
  // Older firmware logs a sensor's pressure in hectopascals. 2000 Pa would be 26 km up.
  stream.add(PressureSample{sampleTime(message), pressure < 2000.0 ? 100.0 * pressure : pressure},
             message.time);
}

void addUlogAttitude(const UlogMessage& message, GatheredStream& stream) {
  // From north, east, down to east, north, up: half a turn about the north-east.
  const Quaterniond world_from_ned(0.0, std::sqrt(0.5), std::sqrt(0.5), 0.0);
  const Quaterniond ned_from_imu(message.at("q", 0), message.at("q", 1), message.at("q", 2),
                                 message.at("q", 3));
  stream.add(AttitudeSample{sampleTime(message), world_from_ned * ned_from_imu}, message.time);
}

void addUlogFix(const UlogMessage& message, GatheredStream& stream) {
  // Older firmware counts 1e-7 degrees and millimetres.
  GnssSample fix{sampleTime(message), message.at("fix_type") >= 3.0,
                 message.find("latitude_deg").value_or(1e-7 * message.at("lat")),
                 message.find("longitude_deg").value_or(1e-7 * message.at("lon")),
                 message.find("altitude_msl_m").value_or(1e-3 * message.at("alt"))};
  if (message.at("vel_ned_valid") == 1.0)
    fix.velocity =
        Vector3d(message.at("vel_e_m_s"), message.at("vel_n_m_s"), -message.at("vel_d_m_s"));
  stream.add(fix, message.time);
}

struct UlogTopic {
  std::string_view name;
  void (*add)(const UlogMessage&, GatheredStream&);
};

/// Where two topics are of one kind, the first is the one that the autopilot's estimator uses.
constexpr std::array<UlogTopic, 7> kUlogTopics{{{"sensor_combined", addUlogImu},
                                                {"distance_sensor", addUlogRange},
                                                {"vehicle_air_data", addUlogPressure},
                                                {"sensor_baro", addUlogPressure},
                                                {"vehicle_attitude", addUlogAttitude},
                                                {"vehicle_gps_position", addUlogFix},
                                                {"sensor_gps", addUlogFix}}};

class UlogLog final : public HeldLog {
 public:
  UlogLog(const std::filesystem::path& path, const Progress& progress) {
    index_.name = path.string();
    std::map<std::pair<const UlogTopic*, int>, GatheredStream> streams;
    std::map<std::pair<const UlogTopic*, int>, std::size_t> clipped;
    std::vector<Nanoseconds> to_unix;
    const auto gather = [&](const UlogMessage& message) {
      const auto* const topic = std::ranges::find(kUlogTopics, message.topic, &UlogTopic::name);
      if (topic == kUlogTopics.end()) return;
      topic->add(message, streams[{topic, message.instance}]);
      if (message.at("accelerometer_clipping") > 0.0 || message.at("gyro_clipping") > 0.0)
        ++clipped[{topic, message.instance}];
      if (const double utc_us = message.at("time_utc_usec"); utc_us > 1e15 && utc_us < 4e15)
        to_unix.push_back(1000 * static_cast<Nanoseconds>(utc_us) - message.time);
    };
    scanUlog(BinaryFile(path), gather, index_.notices, progress);
    if (!to_unix.empty()) index_.to_unix_time = median(to_unix);
    for (auto& [key, stream] : streams) {
      const auto [topic, instance] = key;
      const std::string name =
          instance == 0 ? std::string(topic->name) : fmt::format("{}.{}", topic->name, instance);
      hold(name, std::move(stream));
      if (const auto held = std::ranges::find(index_.streams, name, &Stream::name);
          held != index_.streams.end())
        held->clipped = clipped[key];
    }
    if (index_.streams.empty()) {
      throw Error(inFile(path),
                  "it holds no sample of an IMU, a barometer, a range finder or a receiver" +
                      (index_.notices.empty() ? "" : " (" + index_.notices.front().message + ")"),
                  "Open a log that has sensor_combined");
    }
  }
};

}  // namespace

bool isUlogFile(const std::filesystem::path& file) {
  return headOfFile(file).starts_with(kUlogMagic);
}

std::shared_ptr<const Log> openUlog(const std::filesystem::path& file, const Progress& progress) {
  return std::make_shared<UlogLog>(file, progress);
}

}  // namespace boresight
