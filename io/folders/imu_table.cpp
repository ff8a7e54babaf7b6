#include "io/folders/imu_table.h"

#include <map>

#include <fmt/core.h>

#include "core/text/strings.h"

namespace boresight {
namespace {

TableLayout imuLayout(ImuPart part) {
  TableLayout layout;
  const auto add = [&](const char* px4, std::initializer_list<const char*> stems) {
    for (const char axis : {'x', 'y', 'z'}) {
      ColumnNames& names = layout.columns.emplace_back();
      for (const std::string stem : stems) names.push_back(stem + axis);
      names.push_back(std::string(px4) + static_cast<char>('0' + axis - 'x'));
      if (part != ImuPart::kBoth) names.emplace_back(1, axis);
    }
  };
  if (part != ImuPart::kAccelerometer)
    add("gyrorad", {"gyro", "wrss", "w", "g", "gyr", "gyroscope", "omega", "rotationrate",
                    "angularvelocity", "fieldangularvelocity"});
  if (part != ImuPart::kGyroscope)
    add("accelerometerms2", {"accel", "arss", "a", "acc", "accelerometer", "acceleration", "alpha",
                             "linearacceleration", "fieldlinearacceleration"});
  layout.reject = [](std::span<const double> values) {
    return std::ranges::all_of(values, [](double value) { return std::abs(value) < 1e5; })
               ? nullptr
               : "a value is beyond any IMU's range";
  };
  return layout;
}

/// The factor from that unit to rad/s if `rate`, and else to m/s^2.
double sizeOfUnit(const std::string& unit, bool rate, const Place& place) {
  std::string key = unit;
  std::erase_if(
      key, [](char c) { return std::string_view(" ^*.{}_").find(c) != std::string_view::npos; });
  if (const std::size_t at = key.find("sec"); at != std::string::npos) key.erase(at + 1, 2);
  const std::map<std::string, double> rates{{"", 1.0},
                                            {"rad/s", 1.0},
                                            {"rads-1", 1.0},
                                            {"mrad/s", 1e-3},
                                            {"deg/s", kDegree},
                                            {"degs-1", kDegree},
                                            {"degrees/s", kDegree},
                                            {"dps", kDegree},
                                            {"°/s", kDegree},
                                            {"mdps", 1e-3 * kDegree},
                                            {"deg/h", kDegree / 3600.0}};
  const std::map<std::string, double> forces{{"", 1.0},
                                             {"m/s2", 1.0},
                                             {"ms-2", 1.0},
                                             {"m/s/s", 1.0},
                                             {"m/s²", 1.0},
                                             {"g", kStandardGravity},
                                             {"mg", 1e-3 * kStandardGravity}};
  const std::map<std::string, double>& known = rate ? rates : forces;
  if (const auto found = known.find(key); found != known.end()) return found->second;
  throw Error(
      place,
      fmt::format("{} is not a unit of {}", excerpt(unit), rate ? "angular rate" : "acceleration"),
      "Head the columns gx, gy, gz with [rad/s] or [deg/s], and ax, ay, az with [m/s^2] or [g]");
}

class ImuLog final : public Log {
 public:
  explicit ImuLog(const std::filesystem::path& file) : table_(file, index_.notices) {
    index_.name = file.string();
    index_.streams.push_back(table_.summary("imu0"));
    if (index_.streams[0].count == 0) {
      throw Error(inFile(file), "there are no IMU samples in this file",
                  "Give rows of a time, three angular rates and three accelerations");
    }
  }

  [[nodiscard]] const LogIndex& index() const override { return index_; }
  [[nodiscard]] Samples readStream(const Stream& /*stream*/, Nanoseconds from,
                                   Nanoseconds to) const override {
    return {.imu = table_.read(from, to)};
  }

 private:
  LogIndex index_;
  ImuTable table_;
};

}  // namespace

ImuTable::ImuTable(const std::filesystem::path& file, Findings& notices, ImuPart part)
    : table_(file, imuLayout(part), notices), first_(part == ImuPart::kAccelerometer ? 3 : 0) {
  for (int i = 0; i < (part == ImuPart::kBoth ? 6 : 3); ++i) {
    // A unit may stand over only the first of a sensor's three columns.
    const std::string& unit = table_.unit(table_.unit(i).empty() ? i - i % 3 : i);
    units_[first_ + i] = sizeOfUnit(unit, first_ + i < 3, inFile(file));
  }
}

std::vector<ImuSample> ImuTable::read(Nanoseconds from, Nanoseconds to) const {
  std::vector<ImuSample> samples;
  table_.read(from, to, [&](const StampedRow& row) {
    Eigen::Array<double, 6, 1> values = Eigen::Array<double, 6, 1>::Zero();
    std::ranges::copy(row.values, values.begin() + first_);
    values *= units_;
    samples.push_back({row.time, values.head<3>(), values.tail<3>()});
  });
  return samples;
}

ImuPart partOfTable(const std::filesystem::path& file) {
  const TableReader reader(file);
  const std::vector<ColumnNames> columns = imuLayout(ImuPart::kBoth).columns;
  const bool gyro = reader.hasColumn(columns[0]);
  const bool accel = reader.hasColumn(columns[3]);
  if (gyro != accel && reader.width() < 7)
    return gyro ? ImuPart::kGyroscope : ImuPart::kAccelerometer;
  if (gyro || accel || !(reader.hasColumn({"x"}) || reader.width() == 4)) return ImuPart::kBoth;
  const std::string name = lowercase(file.filename().string());
  if (name.find("gyr") != std::string::npos) return ImuPart::kGyroscope;
  return name.find("acc") != std::string::npos ? ImuPart::kAccelerometer : ImuPart::kBoth;
}

bool isTableFile(const std::filesystem::path& file) {
  std::string name = lowercase(file.filename().string());
  if (name.ends_with(".gz")) name.resize(name.size() - 3);
  return name.ends_with(".csv") || name.ends_with(".tsv") || name.ends_with(".txt");
}

std::shared_ptr<const Log> openImuLog(const std::filesystem::path& file) {
  return std::make_shared<ImuLog>(file);
}

}  // namespace boresight
