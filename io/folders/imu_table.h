#pragma once

#include "io/log/log.h"
#include "io/text/stamped_table.h"

namespace boresight {

/// A text table of an IMU's samples, in the units that its headings state, or else SI.
class ImuTable {
 public:
  /// Throws an Error for a unit that it does not know.
  ImuTable(const std::filesystem::path& file, Findings& notices);

  [[nodiscard]] Stream summary(const std::string& name) const {
    return {name, StreamKind::kImu, table_.count(), table_.first(), table_.last()};
  }
  /// The samples with from <= time < to.
  [[nodiscard]] std::vector<ImuSample> read(Nanoseconds from, Nanoseconds to) const;

 private:
  StampedTable table_;
  Eigen::Array<double, 6, 1> units_;
};

/// By its name: .csv, .tsv or .txt, also with .gz.
[[nodiscard]] bool isTableFile(const std::filesystem::path& file);

/// A log that is one such table.
[[nodiscard]] std::shared_ptr<const Log> openImuLog(const std::filesystem::path& file);

}  // namespace boresight
