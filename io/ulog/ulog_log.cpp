#include "io/ulog/ulog_log.h"

#include <fmt/core.h>

#include "core/base/statistics.h"
#include "io/log/held_log.h"
#include "io/report/input_note.h"
#include "io/ulog/ulog_delays.h"
#include "io/ulog/ulog_file.h"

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
  // From north, east, down to east, north, up: half a turn about the north-east.
  const Quaterniond world_from_ned(0.0, std::sqrt(0.5), std::sqrt(0.5), 0.0);
  const Quaterniond ned_from_imu(message.at("q", 0), message.at("q", 1), message.at("q", 2),
                                 message.at("q", 3));
  stream.add(AttitudeSample{time, world_from_ned * ned_from_imu}, message.time);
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

/// In the order in which range finders are preferred.
enum class Facing : std::uint8_t { kDown, kUnknown, kLevel, kUp };

/// `orientation` is one of MAVLink's sensor rotations, which turn a sensor that faces forward.
Facing facingOf(const UlogMessage& range) {
  constexpr double kLastYaw = 7.0;
  constexpr double kUpward = 24.0;
  constexpr double kDownward = 25.0;
  constexpr double kCustom = 100.0;
  const double orientation = range.at("orientation");
  if (orientation <= kLastYaw) return Facing::kLevel;
  if (orientation == kUpward) return Facing::kUp;
  if (orientation == kDownward) return Facing::kDown;
  const std::optional<Quaterniond> body_from_sensor =
      unitQuaternion(range.at("q", 0), range.at("q", 1), range.at("q", 2), range.at("q", 3));
  if (orientation != kCustom || !body_from_sensor) return Facing::kUnknown;
  const double down = (*body_from_sensor * Vector3d::UnitX()).z();
  if (std::abs(down) < std::sqrt(0.5)) return Facing::kLevel;
  return down > 0.0 ? Facing::kDown : Facing::kUp;
}

/// All that the scan keeps of one instance of a topic.
struct UlogInstance {
  const UlogTopic* topic = nullptr;
  int number = 0;
  GatheredStream stream = {};
  std::size_t clipped = 0;
  Facing facing = Facing::kUnknown;

  [[nodiscard]] std::string name() const {
    return number == 0 ? std::string(topic->name) : fmt::format("{}.{}", topic->name, number);
  }
};

class UlogLog final : public HeldLog {
 public:
  UlogLog(const std::filesystem::path& path, const Progress& progress) {
    index_.name = path.string();
    scanUlog(BinaryFile(path), std::bind_front(&UlogLog::gather, this), index_.notices, progress);
    if (!to_unix_.empty()) index_.to_unix_time = median(to_unix_);
    holdInstances();
    noteDelays();
    if (index_.streams.empty()) {
      throw Error(inFile(path),
                  "it holds no sample of an IMU, a barometer, a range finder or a receiver" +
                      (index_.notices.empty() ? "" : " (" + index_.notices.front().message + ")"),
                  "Open a log that has sensor_combined");
    }
  }

 private:
  void gather(const UlogMessage& message) {
    const auto* const topic = std::ranges::find(kUlogTopics, message.topic, &UlogTopic::name);
    if (topic == kUlogTopics.end()) return;
    UlogInstance& instance =
        instances_.try_emplace({topic, message.instance}, topic, message.instance).first->second;
    const MeasuredTime measured = topic->measured(message);
    topic->add(message, measured.time, instance.stream);
    if (measured.delay > 0) delays_[measured.parameter] = measured.delay;
    if (message.at("accelerometer_clipping") > 0.0 || message.at("gyro_clipping") > 0.0)
      ++instance.clipped;
    if (instance.stream.kind == StreamKind::kRange) instance.facing = facingOf(message);
    if (instance.stream.kind != StreamKind::kGnss) return;
    if (const double utc_us = receiverField(message, "time_utc_usec").value_or(0.0);
        utc_us > 1e15 && utc_us < 4e15)
      to_unix_.push_back(1000 * static_cast<Nanoseconds>(utc_us) - measured.time);
  }

  void holdInstances() {
    constexpr EnumNames<Facing, 4> kFacingNames{{"down", "an unknown way", "level", "up"}};
    std::vector<UlogInstance> ordered;
    for (auto& [key, instance] : std::exchange(instances_, {}))
      ordered.push_back(std::move(instance));
    std::ranges::stable_sort(ordered, {}, [](const UlogInstance& instance) {
      return std::pair(instance.topic, instance.facing);
    });
    std::vector<std::string> facings;
    bool any_askew = false;
    for (UlogInstance& instance : ordered) {
      const std::string name = instance.name();
      hold(name, std::move(instance.stream));
      if (index_.streams.empty() || index_.streams.back().name != name) continue;
      index_.streams.back().clipped = instance.clipped;
      if (index_.streams.back().kind != StreamKind::kRange) continue;
      facings.push_back(name + " faces " + kFacingNames[instance.facing]);
      any_askew = any_askew || instance.facing > Facing::kUnknown;
    }
    if (any_askew)
      index_.notices.push_back(
          inputNote("range_orientation", {index_.name},
                    joinWithAnd(facings) +
                        ". A rig must state the pose of one that does not look along camera 0"));
  }

  void noteDelays() {
    std::vector<std::string> texts;
    texts.reserve(delays_.size());
    for (const auto& [parameter, delay] : delays_)
      texts.push_back(fmt::format("{} ({:g} ms)", parameter, 1e3 * toSeconds(delay)));
    if (!texts.empty())
      index_.notices.push_back(inputNote(
          "sensor_delays", {index_.name},
          "as in the autopilot, the sensors' stamps are moved back by " + joinWithAnd(texts)));
  }

  // Only while it is being opened.
  std::map<std::pair<const UlogTopic*, int>, UlogInstance> instances_;
  std::map<std::string, Nanoseconds> delays_;
  std::vector<Nanoseconds> to_unix_;
};

}  // namespace

bool isUlogFile(const std::filesystem::path& file) {
  return headOfFile(file).starts_with(kUlogMagic);
}

std::shared_ptr<const Log> openUlog(const std::filesystem::path& file, const Progress& progress) {
  return std::make_shared<UlogLog>(file, progress);
}

}  // namespace boresight
