#include "io/dataflash/dataflash_log.h"

#include <fmt/core.h>

#include "core/base/statistics.h"
#include "io/dataflash/dataflash_file.h"
#include "io/log/autopilot_notes.h"
#include "io/log/held_log.h"

namespace boresight {
namespace {

/// In the order of their streams. GYR and ACC are an IMU's raw samples, which are far faster than
/// IMU's where they are logged at all.
enum class ArduSensor : std::uint8_t { kGyro, kAccel, kImu, kRange, kBarometer, kAttitude, kGps };
constexpr EnumNames<ArduSensor, 7> kArduSensorNames{
    {"GYR", "ACC", "IMU", "RFND", "BARO", "ATT", "GPS"}};
constexpr int kMostInstances = 16;

struct ArduInstance {
  ArduSensor sensor;
  int number = 0;

  [[nodiscard]] std::string name() const {
    return number == 0 ? kArduSensorNames[sensor]
                       : fmt::format("{}.{}", kArduSensorNames[sensor], number);
  }
  auto operator<=>(const ArduInstance&) const = default;
};

/// Since version 4.1 a field gives the instance. Before, the name did, as in IMU2 and BAR2.
std::optional<ArduInstance> instanceOf(const DataFlashMessage& message) {
  std::string_view name = message.format.name;
  double number = message.at(message.has("I") ? "I" : "Instance");
  if (name.size() == 4 && name.back() >= '1' && name.back() <= '3') {
    number = name.back() - '1';
    name = name.starts_with("BAR") ? "BARO" : name.substr(0, 3);
  }
  const std::optional<ArduSensor> sensor = kArduSensorNames.find(name);
  if (!sensor || number < 0.0 || number >= kMostInstances) return std::nullopt;
  return ArduInstance{*sensor, std::isnan(number) ? 0 : static_cast<int>(number)};
}

Vector3d arduVector(const DataFlashMessage& message, const std::string& stem) {
  return {message.at(stem + 'X'), message.at(stem + 'Y'), message.at(stem + 'Z')};
}

GnssSample fixOf(const DataFlashMessage& message, Nanoseconds time) {
  const double speed = message.at("Spd");
  const double course = kDegree * message.at("GCrs");
  return {time,
          message.at("Status") >= 3.0,
          message.at("Lat"),
          message.at("Lng"),
          message.at("Alt"),
          Vector3d(speed * std::sin(course), speed * std::cos(course), -message.at("VZ"))};
}

/// Empty without a fix, and before 2017, since when GPS time has been 18 s ahead of UTC.
std::optional<Nanoseconds> unixTimeOf(const DataFlashMessage& gps) {
  constexpr double kGpsEpochS = 315'964'800.0;
  constexpr double kLeapSeconds = 18.0;
  constexpr double kWeekS = 604'800.0;
  const double week = gps.at("GWk");
  const double of_week_s = 1e-3 * gps.at("GMS");
  if (!(gps.at("Status") >= 3.0 && week >= 1930.0 && week < 5000.0 && of_week_s >= 0.0 &&
        of_week_s <= kWeekS))
    return std::nullopt;
  return static_cast<Nanoseconds>(kGpsEpochS - kLeapSeconds + week * kWeekS) * kSecond +
         fromSeconds(of_week_s);
}

class DataFlashLog final : public HeldLog {
 public:
  DataFlashLog(const std::filesystem::path& path, const Progress& progress) {
    index_.name = path.string();
    scanDataFlash(BinaryFile(path), std::bind_front(&DataFlashLog::gather, this), index_.notices,
                  progress);
    holdInstances();
    if (index_.streams.empty())
      throw Error(inFile(path),
                  "it holds no sample of an IMU, a barometer, a range finder or a receiver" +
                      (index_.notices.empty() ? "" : " (" + index_.notices.front().message + ")"),
                  "Log the IMU, by LOG_BITMASK");
  }

 private:
  struct Gathered {
    GatheredStream stream = {};
    Facing facing = Facing::kUnknown;
    std::vector<Nanoseconds> to_unix_time = {};
  };

  void gather(const DataFlashMessage& message) {
    constexpr std::size_t kMostParameters = 20'000;
    // The parameters are written among the first samples, so they are applied afterwards.
    if (message.format.name == "PARM" && parameters_.size() < kMostParameters)
      parameters_.try_emplace(std::string(message.text("Name")), message.at("Value"));
    const std::optional<ArduInstance> instance = instanceOf(message);
    if (!instance) return;
    const std::optional<Nanoseconds> time =
        message.has("SampleUS") ? message.microseconds("SampleUS") : message.time();
    if (!time) {
      ++gathered_[*instance].stream.unusable;
    } else if (instance->sensor == ArduSensor::kRange) {
      gatherRanges(message, *instance, *time);
    } else {
      gatherSample(message, instance->sensor, *time, gathered_[*instance]);
    }
  }

  static void gatherSample(const DataFlashMessage& message, ArduSensor sensor, Nanoseconds time,
                           Gathered& gathered) {
    GatheredStream& stream = gathered.stream;
    if (message.at("GH") == 0.0 || message.at("AH") == 0.0 ||
        (sensor == ArduSensor::kBarometer &&
         (message.at("Health") == 0.0 || message.at("H") == 0.0))) {
      ++stream.unusable;  // The autopilot itself has found this sensor unhealthy.
    } else if (sensor <= ArduSensor::kImu) {
      stream.add(
          ImuSample{
              time,
              sensor == ArduSensor::kAccel ? Vector3d::Zero().eval() : arduVector(message, "Gyr"),
              sensor == ArduSensor::kGyro ? Vector3d::Zero().eval() : arduVector(message, "Acc")},
          time);
    } else if (sensor == ArduSensor::kBarometer) {
      stream.add(PressureSample{time, message.at("Press")}, time);
    } else if (sensor == ArduSensor::kAttitude) {
      const Vector3d degrees(message.at("Roll"), message.at("Pitch"), message.at("Yaw"));
      stream.add(AttitudeSample{time, worldFromNed() * rotationFromAngles(kDegree * degrees)},
                 time);
    } else {
      stream.add(fixOf(message, time), time);
      if (const std::optional<Nanoseconds> utc = unixTimeOf(message))
        gathered.to_unix_time.push_back(*utc - time);
    }
  }

  /// Older firmware has two range finders in one message, as Dist1 and Dist2, fitted or not.
  void gatherRanges(const DataFlashMessage& message, ArduInstance instance, Nanoseconds time) {
    constexpr double kGoodStatus = 4.0;
    for (const std::string suffix : {"", "1", "2"}) {
      if (!message.has("Dist" + suffix)) continue;
      if (!suffix.empty()) instance.number = suffix[0] - '1';
      const double range_m = message.at("Dist" + suffix);
      const bool good = !message.has("Stat" + suffix) || message.at("Stat" + suffix) == kGoodStatus;
      Gathered& gathered = gathered_[instance];
      gathered.facing = facingOfRotation(message.at("Orient" + suffix));
      gathered.stream.add(
          RangeSample{time, good && range_m > 0.0 && std::isfinite(range_m) ? std::optional(range_m)
                                                                            : std::nullopt},
          time);
    }
  }

  [[nodiscard]] double parameter(const std::string& name) const {
    return parameters_.contains(name) ? parameters_.at(name) : 0.0;
  }

  /// The parameters that may state a sensor's delay, in the order in which they count. A receiver
  /// whose own is zero has its driver's default, which the log does not state.
  [[nodiscard]] std::vector<std::string> delayParametersOf(const ArduInstance& instance) const {
    const std::string filter = parameter("AHRS_EKF_TYPE") == 2.0 ? "EK2" : "EK3";
    if (instance.sensor == ArduSensor::kBarometer) return {filter + "_HGT_DELAY"};
    if (instance.sensor != ArduSensor::kGps || instance.number > 1) return {};
    return {fmt::format("GPS{}_DELAY_MS", instance.number + 1),
            instance.number == 0 ? "GPS_DELAY_MS" : "GPS_DELAY_MS2", filter + "_GPS_DELAY"};
  }

  void applyDelay(const ArduInstance& instance, Gathered& gathered,
                  std::map<std::string, Nanoseconds>& delays) const {
    for (const std::string& name : delayParametersOf(instance)) {
      if (!(parameter(name) > 0.0 && parameter(name) <= kLongestDelayMs)) continue;
      const Nanoseconds delay = delays[name] = fromSeconds(1e-3 * parameter(name));
      for (Nanoseconds& stamp : gathered.stream.times.stamps) stamp -= delay;
      for (Nanoseconds& offset : gathered.to_unix_time) offset += delay;
      gathered.stream.times.arrivals.clear();
      return;
    }
  }

  /// ATT is the vehicle's attitude, against which the autopilot is turned by the trim.
  void applyTrim(GatheredStream& stream) const {
    const Vector3d trim(parameter("AHRS_TRIM_X"), parameter("AHRS_TRIM_Y"),
                        parameter("AHRS_TRIM_Z"));
    if (!(trim.norm() < 1.0)) return;
    for (AttitudeSample& sample : stream.samples.attitudes)
      sample.world_from_imu *= rotationFromAngles(trim);
  }

  /// Half an IMU is of no use, and neither is a range finder that is not fitted.
  [[nodiscard]] bool isOfUse(const ArduInstance& instance) const {
    if (instance.sensor <= ArduSensor::kAccel)
      return gathered_.contains({ArduSensor::kGyro, instance.number}) &&
             gathered_.contains({ArduSensor::kAccel, instance.number});
    const std::vector<RangeSample>& ranges = gathered_.at(instance).stream.samples.ranges;
    return instance.sensor != ArduSensor::kRange ||
           std::ranges::any_of(
               ranges, [](const RangeSample& sample) { return sample.range_m.has_value(); });
  }

  void holdInstances() {
    std::vector<ArduInstance> ordered;
    for (const auto& [instance, gathered] : gathered_) {
      if (isOfUse(instance)) ordered.push_back(instance);
    }
    std::ranges::stable_sort(ordered, {}, [&](const ArduInstance& instance) {
      return std::pair(instance.sensor, gathered_.at(instance).facing);
    });
    std::map<std::string, Facing> facings;
    std::map<std::string, Nanoseconds> delays;
    for (const ArduInstance& instance : ordered) {
      Gathered& gathered = gathered_.at(instance);
      applyDelay(instance, gathered, delays);
      applyTrim(gathered.stream);
      hold(instance.name(), std::move(gathered.stream));
      facings[instance.name()] = gathered.facing;
      if (!index_.to_unix_time && !gathered.to_unix_time.empty())
        index_.to_unix_time = median(gathered.to_unix_time);
      if (instance.sensor == ArduSensor::kAccel)
        joinHeldImu(ArduInstance{ArduSensor::kGyro, instance.number}.name(), instance.name());
    }
    preferWorkingStreams();
    noteFacings(facings, index_);
    noteDelays(delays, index_);
    gathered_.clear();
    parameters_.clear();
  }

  // Only while it is being opened.
  std::map<ArduInstance, Gathered> gathered_;
  std::map<std::string, double> parameters_;  ///< The first value of each.
};

}  // namespace

bool isDataFlashFile(const std::filesystem::path& file) {
  return headOfFile(file).starts_with(kDataFlashMagic);
}

std::shared_ptr<const Log> openDataFlash(const std::filesystem::path& file,
                                         const Progress& progress) {
  return std::make_shared<DataFlashLog>(file, progress);
}

}  // namespace boresight
