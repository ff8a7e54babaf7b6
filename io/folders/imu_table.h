#pragma once

#include "io/log/imu_parts.h"
#include "io/text/stamped_table.h"

namespace boresight {

/// The unit g, in m/s^2.
inline constexpr double kStandardGravity = 9.80665;

/// A text table of an IMU's samples, in the units that its headings state, or else SI.
class ImuTable {
 public:
  /// Throws an Error for a unit that it does not know. In a table of one sensor, the other reads
  /// zero.
  ImuTable(const std::filesystem::path& file, Findings& notices, ImuPart part = ImuPart::kBoth);

  [[nodiscard]] Stream summary(const std::string& name) const {
    return {name, StreamKind::kImu, table_.count(), table_.first(), table_.last()};
  }
  /// The samples with from <= time < to.
  [[nodiscard]] std::vector<ImuSample> read(Nanoseconds from, Nanoseconds to) const;

 private:
  StampedTable table_;
  int first_;  ///< Which of a sample's six values the first column is.
  Eigen::Array<double, 6, 1> units_ = Eigen::Array<double, 6, 1>::Zero();
};

/// Which sensors a table has, by its headings. Where those are only x, y and z, its name must say.
[[nodiscard]] ImuPart partOfTable(const std::filesystem::path& file);

/// By its name: .csv, .tsv or .txt, also with .gz.
[[nodiscard]] bool isTableFile(const std::filesystem::path& file);

/// A log that is one such table.
[[nodiscard]] std::shared_ptr<const Log> openImuLog(const std::filesystem::path& file);

}  // namespace boresight
