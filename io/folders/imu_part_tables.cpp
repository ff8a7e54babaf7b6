#include "io/folders/imu_part_tables.h"

#include <fmt/core.h>

#include "core/base/statistics.h"
#include "io/folders/imu_table.h"
#include "io/log/held_log.h"

namespace boresight {
namespace {

namespace fs = std::filesystem;

bool isOfSensorLogger(const fs::path& file) {
  return TableReader(file).hasColumn({"secondselapsed"});
}

/// Sensor Logger takes gravity out of its table of that name.
bool isWithoutGravity(const fs::path& file) {
  return lowercase(file.filename().string()).starts_with("accelerometer.") &&
         isOfSensorLogger(file);
}

class PartTablesLog final : public HeldLog {
 public:
  PartTablesLog(const fs::path& gyro, const fs::path& accel) {
    index_.name = gyro.string();
    holdPart("imu0", gyro,
             ImuTable(gyro, index_.notices, ImuPart::kGyroscope).read(-kMaxTime, kMaxTime));
    holdPart(accel.filename().string(), accel, readSpecificForce(accel));
    if (!joinHeldImu("imu0", accel.filename().string()))
      throw Error(inFile(gyro), "it shares no time with " + excerpt(accel.filename().string()),
                  "Name the two tables of one recording");
  }

 private:
  void holdPart(const std::string& name, const fs::path& file,
                const std::vector<ImuSample>& samples) {
    if (samples.empty())
      throw Error(inFile(file), "there are no samples in this file", "Export it again");
    GatheredStream stream;
    for (const ImuSample& sample : samples) stream.add(sample, sample.time);
    hold(name, std::move(stream));
  }

  /// The app Sensor Logger is known by a column of its own. On iOS it writes the raw accelerometer
  /// in g and with the opposite sign, unless it is set to standardise its units.
  std::vector<ImuSample> readSpecificForce(const fs::path& file) {
    constexpr double kLeastWithGravity = 0.7;
    constexpr double kMostInG = 1.5;
    std::vector<ImuSample> samples =
        ImuTable(file, index_.notices, ImuPart::kAccelerometer).read(-kMaxTime, kMaxTime);
    std::vector<double> magnitudes(samples.size());
    std::ranges::transform(samples, magnitudes.begin(),
                           [](const ImuSample& sample) { return sample.accel.norm(); });
    if (!samples.empty() && (isWithoutGravity(file) || median(magnitudes) < kLeastWithGravity))
      throw Error(inFile(file), "gravity has been taken out of these accelerations",
                  "Name the raw accelerometer's table, such as AccelerometerUncalibrated.csv or "
                  "TotalAcceleration.csv");
    if (!isOfSensorLogger(file) || median(magnitudes) > kMostInG) return samples;
    for (ImuSample& sample : samples) sample.accel *= -kStandardGravity;
    index_.notices.push_back(inputNote("accel_converted", inFile(file),
                                       "it is in g, as Sensor Logger writes it on iOS, so it is "
                                       "converted and its sign is turned"));
    return samples;
  }
};

}  // namespace

std::vector<fs::path> findPartTables(const fs::path& folder, ImuPart part) {
  const char* word = part == ImuPart::kGyroscope ? "gyr" : "acc";
  std::vector<fs::path> tables;
  std::error_code error;
  for (const fs::directory_entry& entry :
       fs::directory_iterator(folder.empty() ? "." : folder, error)) {
    const std::string name = entry.path().filename();
    if (name.starts_with('.') || !isTableFile(name) ||
        lowercase(name).find(word) == std::string::npos)
      continue;
    try {
      if (partOfTable(entry.path()) == part) tables.push_back(folder / name);
    } catch (const Error&) {
      continue;  // Nobody has asked for this file.
    }
  }
  std::ranges::sort(tables);
  return tables;
}

fs::path findOtherPart(const fs::path& table) {
  const bool gyro = partOfTable(table) == ImuPart::kGyroscope;
  std::vector<std::string> names;
  for (const fs::path& other :
       findPartTables(table.parent_path(), gyro ? ImuPart::kAccelerometer : ImuPart::kGyroscope))
    names.push_back(other.filename());
  if (names.empty())
    throw Error(
        inFile(table),
        fmt::format("this table has only {}", gyro ? "a gyroscope" : "an accelerometer"),
        fmt::format("Open it together with the {}'s table", gyro ? "accelerometer" : "gyroscope"));
  const auto filtered = [&](const std::string& name) {
    return isWithoutGravity(table.parent_path() / name);
  };
  if (!std::ranges::all_of(names, filtered)) std::erase_if(names, filtered);
  return table.parent_path() / nearestName(table.filename().string(), names);
}

std::shared_ptr<const Log> openImuParts(fs::path first, fs::path second) {
  if (partOfTable(first) != ImuPart::kGyroscope) std::swap(first, second);
  return std::make_shared<PartTablesLog>(first, second);
}

}  // namespace boresight
