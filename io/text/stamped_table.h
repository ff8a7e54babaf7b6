#pragma once

#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/report/finding.h"
#include "io/text/table_reader.h"

namespace boresight {

struct StampedRow {
  Nanoseconds time = 0;
  std::vector<double> values;  ///< In the order of the layout's columns.
  std::string text;
  std::size_t line = 0;
};

using UnitSizes = std::map<std::string, double>;
[[nodiscard]] inline UnitSizes lengthUnits() {
  return {{"m", 1.0}, {"cm", 0.01}, {"mm", 0.001}, {"km", 1000.0}};
}

struct TableLayout {
  std::vector<ColumnNames> columns;  ///< The numbers that follow the timestamp.
  Nanoseconds usual_time_unit = 1;
  std::optional<ColumnNames> text_column = {};
  /// The reason to skip a row of finite numbers, or null.
  std::function<const char*(std::span<const double>)> reject = {};
  bool repeats_times = false;  ///< Several rows may share a time; `read` cannot be used then.
  /// For the first columns, the units that their headings may state, with the size of each.
  std::vector<UnitSizes> units = {};
};

/// A text table of samples in time, checked once and then read in pieces. Rows that are cut short,
/// not finite, repeated or out of order are skipped and counted.
class StampedTable {
 public:
  using Visitor = std::function<void(const StampedRow&)>;

  /// Passes each good row to `visit`. Throws an Error if most rows are bad.
  StampedTable(std::filesystem::path file, TableLayout layout, Findings& notices,
               const Visitor& visit = {});

  [[nodiscard]] std::size_t count() const { return count_; }
  [[nodiscard]] Nanoseconds first() const { return blocks_.empty() ? 0 : blocks_.front().time; }
  [[nodiscard]] Nanoseconds last() const { return last_; }
  /// The unit in the heading of the layout's column.
  [[nodiscard]] const std::string& unit(std::size_t column) const { return units_.at(column); }

  /// Visits the good rows with from <= time < to.
  void read(Nanoseconds from, Nanoseconds to, const Visitor& visit) const;

 private:
  struct Block {
    Nanoseconds time;
    LineReader::Position position;
  };
  struct Candidate {
    StampedRow row;
    LineReader::Position position;
  };

  [[nodiscard]] std::optional<Finding> parse(TableReader& reader, StampedRow& row) const;
  void scan(TableReader& reader, Findings& notices, const Visitor& visit);
  [[nodiscard]] std::optional<Finding> checkOrder(const std::deque<Candidate>& ahead) const;

  std::filesystem::path file_;
  TableLayout layout_;
  std::vector<std::size_t> columns_;  ///< Time, numbers, text.
  std::vector<std::string> units_;
  std::vector<double> scales_;
  Nanoseconds time_unit_ = 1;
  std::size_t width_ = 0;
  std::vector<Block> blocks_;
  std::vector<std::size_t> skipped_lines_;
  std::size_t count_ = 0;
  Nanoseconds last_ = 0;
};

}  // namespace boresight
