#include "io/bag/px4_messages.h"

#include <sstream>

#include <fmt/core.h>

#include "io/binary/byte_reader.h"

namespace boresight {
namespace {

constexpr std::array<std::pair<std::string_view, std::string_view>, 8> kTopicsOfTypes{{
    {"SensorCombined", "sensor_combined"},
    {"DistanceSensor", "distance_sensor"},
    {"VehicleAirData", "vehicle_air_data"},
    {"SensorBaro", "sensor_baro"},
    {"VehicleAttitude", "vehicle_attitude"},
    {"VehicleGnss", "vehicle_gnss"},
    {"SensorGnss", "sensor_gnss"},
    {"SensorGps", "sensor_gps"},
}};

/// The leading fields of a message in the releases 1.13 to 1.18, for bags without definitions.
/// Those that are not read are merged into arrays of the same size.
struct ReleasedLayout {
  std::string_view topic;
  std::size_t least_size;  ///< Of the whole message, which tells the releases apart.
  const char* fields;
};

constexpr std::array<ReleasedLayout, 9> kReleasedLayouts{{
    {"sensor_combined", 0,
     "uint64_t timestamp;float[3] gyro_rad;uint32_t a;int32_t accelerometer_timestamp_relative;"
     "float[3] accelerometer_m_s2;uint32_t b;uint8_t accelerometer_clipping"},
    {"distance_sensor", 0,
     "uint64_t timestamp;uint32_t a;float min_distance;float max_distance;float current_distance;"
     "float b;int8_t signal_quality;uint8_t c;float[2] d;float[4] q;uint8_t orientation"},
    // From 1.16 on, and before. The two are of one size, but only a pressure is in the thousands.
    {"vehicle_air_data", 0,
     "uint64_t timestamp;uint64_t timestamp_sample;uint32_t[2] a;float baro_pressure_pa"},
    {"vehicle_air_data", 0,
     "uint64_t timestamp;uint64_t timestamp_sample;uint32_t[3] a;float baro_pressure_pa"},
    {"sensor_baro", 0, "uint64_t timestamp;uint64_t timestamp_sample;uint32_t a;float pressure"},
    {"vehicle_attitude", 49, "uint64_t timestamp;uint64_t timestamp_sample;float[4] q"},
    // From 1.15 on, in 1.14, and in 1.13.
    {"sensor_gps", 156,
     "uint64_t timestamp;uint64_t timestamp_sample;uint32_t a;double latitude_deg;double "
     "longitude_deg;"
     "double altitude_msl_m;uint32_t[4] b;uint8_t fix_type;uint32_t[9] c;float vel_n_m_s;float "
     "vel_e_m_s;"
     "float vel_d_m_s;float d;bool vel_ned_valid"},
    {"sensor_gps", 141,
     "uint64_t timestamp;uint64_t timestamp_sample;uint32_t a;int32_t lat;int32_t lon;int32_t alt;"
     "uint32_t[3] b;uint8_t fix_type;uint32_t[9] c;float vel_n_m_s;float vel_e_m_s;float "
     "vel_d_m_s;float d;bool vel_ned_valid"},
    {"sensor_gps", 128,
     "uint64_t timestamp;uint32_t a;int32_t lat;int32_t lon;int32_t alt;uint32_t[3] b;uint8_t "
     "fix_type;"
     "uint32_t[9] c;float vel_n_m_s;float vel_e_m_s;float vel_d_m_s;float d;bool vel_ned_valid"},
}};

std::string_view lastPartOf(std::string_view type) { return type.substr(type.rfind('/') + 1); }

/// "float32[3]" is "float[3]" in a ULog, and "uint8" is "uint8_t".
std::string ulogTypeOf(std::string_view type) {
  const std::size_t open = std::min(type.find('['), type.size());
  std::string base(lastPartOf(type.substr(0, open)));
  if (base == "float32") base = "float";
  if (base == "float64") base = "double";
  if (base == "byte") base = "uint8";
  if (base.starts_with("int") || base.starts_with("uint")) base += "_t";
  return base.append(type.substr(open));
}

/// The definitions of nested messages follow the first, each after a line "MSG: package/Name".
UlogLayout::Formats formatsOfDefinition(const std::string& definition) {
  UlogLayout::Formats formats;
  std::string* open = &formats[""];
  std::istringstream lines(definition);
  for (std::string line; std::getline(lines, line);) {
    line.resize(std::min(line.find('#'), line.size()));
    std::string type;
    std::string name;
    // A line with an equals sign is a constant, or the rule before a nested message.
    if (!(std::istringstream(line) >> type >> name) || line.find('=') != std::string::npos)
      continue;
    if (type == "MSG:") {
      open = &formats[std::string(lastPartOf(name))];
      open->clear();
    } else {
      *open += fmt::format("{} {};", ulogTypeOf(type), name);
    }
  }
  return formats;
}

UlogLayout releasedLayoutOf(std::string_view topic, std::string_view fields) {
  constexpr double kLeastPressurePa = 2000.0;
  for (const ReleasedLayout& released : kReleasedLayouts) {
    if (released.topic != topic || fields.size() < released.least_size) continue;
    UlogLayout layout({{"", released.fields}}, "", UlogLayout::Packing::kAligned);
    if (fields.size() >= layout.size() &&
        layout.find(fields, "baro_pressure_pa").value_or(kLeastPressurePa) >= kLeastPressurePa)
      return layout;
  }
  throw Malformed("it is of no known release");
}

const std::pair<std::string_view, std::string_view>* entryOfType(std::string_view type) {
  return std::ranges::find(kTopicsOfTypes, lastPartOf(type),
                           &std::pair<std::string_view, std::string_view>::first);
}

}  // namespace

bool isPx4Message(const BagTopic& topic) {
  return topic.serialisation == Serialisation::kCdr && topic.type.starts_with(kPx4Package) &&
         entryOfType(topic.type) != kTopicsOfTypes.end();
}

Px4MessageReader::Px4MessageReader(const BagTopic& topic)
    : topic_(entryOfType(topic.type)->second) {
  try {
    layout_.emplace(formatsOfDefinition(topic.definition), "", UlogLayout::Packing::kAligned);
    if (layout_->size() == 0) layout_.reset();
  } catch (const Malformed&) {
    layout_.reset();
  }
}

bool Px4MessageReader::knowsLayout() const {
  return layout_ || std::ranges::count(kReleasedLayouts, topic_, &ReleasedLayout::topic) > 0;
}

void Px4MessageReader::read(std::string_view message, Px4Stream& stream) {
  static const UlogParameters kNoParameters;
  ByteReader bytes(message);
  if (!bytes.take(4).starts_with(std::string_view("\0\1", 2)))
    throw Malformed("it is not little-endian CDR");
  const std::string_view fields = bytes.take(bytes.left());
  if (!layout_) layout_ = releasedLayoutOf(topic_, fields);
  if (fields.size() < layout_->size()) throw CutShort();
  const double microseconds = layout_->find(fields, "timestamp").value_or(NAN);
  if (!(microseconds >= 0.0 && microseconds < 1e-3 * kMaxTime))
    throw Malformed("its time is impossible");
  stream.add({topic_, 0, 1000 * static_cast<Nanoseconds>(microseconds), &*layout_, fields,
              &kNoParameters});
}

}  // namespace boresight
