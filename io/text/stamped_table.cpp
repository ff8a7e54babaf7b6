#include "io/text/stamped_table.h"

#include <algorithm>

#include <fmt/core.h>

#include "core/text/strings.h"

namespace boresight {
namespace {

constexpr std::size_t kRowsPerBlock = 256;
/// Rows looked at together, to tell a few stamps that leapt ahead from those that step back.
constexpr std::size_t kRowsAhead = 64;
/// The last row is taken for a leap if it follows the others by more than this, and by more than
/// their whole duration.
constexpr Nanoseconds kLongestLastStep = 10 * kSecond;

}  // namespace

StampedTable::StampedTable(std::filesystem::path file, TableLayout layout, Findings& notices,
                           const Visitor& visit)
    : file_(std::move(file)), layout_(std::move(layout)) {
  TableReader reader(file_);
  std::vector<ColumnNames> wanted{timeColumnNames()};
  wanted.insert(wanted.end(), layout_.columns.begin(), layout_.columns.end());
  if (layout_.text_column) wanted.push_back(*layout_.text_column);
  columns_ = reader.findColumns(wanted);
  for (std::size_t i = 0; i < layout_.columns.size(); ++i)
    units_.push_back(reader.unit(columns_[i + 1]));
  scales_.resize(units_.size(), 1.0);
  for (std::size_t i = 0; i < layout_.units.size(); ++i) {
    const UnitSizes& known = layout_.units[i];
    if (!units_[i].empty() && !known.contains(units_[i])) {
      throw Error(inFile(file_),
                  fmt::format("column {} is in {}, which is not a unit of its kind",
                              columns_[i + 1] + 1, excerpt(units_[i])),
                  "Convert it to SI units, and leave the unit out");
    }
    if (!units_[i].empty()) scales_[i] = known.at(units_[i]);
  }
  time_unit_ = reader.timeUnit(columns_.front(), layout_.usual_time_unit, notices);
  width_ = std::ranges::max(columns_) + 1;

  Findings own;
  scan(reader, own, visit);
  std::ranges::sort(skipped_lines_);
  if (skipped_lines_.size() > count_) {
    const Finding& worst = *std::ranges::max_element(own, {}, &Finding::count);
    throw Error(worst.place,
                fmt::format("{} of {} rows cannot be used; here: {}", skipped_lines_.size(),
                            skipped_lines_.size() + count_, worst.message),
                worst.kind == "duplicate_time"
                    ? "Check that the samples are not stamped in bursts, and that no spreadsheet "
                      "has rounded the timestamps"
                    : "Check the columns, and that no spreadsheet has rounded the timestamps");
  }
  for (Finding& notice : own) {
    notice.message += "; row skipped";
    addOrCount(notices, notice);
  }
  if (reader.lines().cutShort())
    addOrCount(notices, inputWarning("cut_file", reader.lines().place(),
                                     "the compressed file is cut short here; the rest is lost"));
}

std::optional<Finding> StampedTable::parse(TableReader& reader, StampedRow& row) const {
  const std::vector<std::string>& cells = reader.cells();
  const auto fault = [&](const char* kind, const std::string& cause) {
    return inputWarning(kind, reader.lines().place(), cause);
  };
  row.line = reader.lines().position().line;
  if (cells.size() < width_)
    return fault("short_row", fmt::format("{} of {} columns are there", cells.size(), width_));
  if (cells.size() > std::max({width_, reader.width(), reader.headings()})) {
    return fault("long_row", fmt::format("{} columns where the table has {}", cells.size(),
                                         std::max(width_, reader.width())));
  }
  const std::optional<Nanoseconds> time = parseTime(cells[columns_.front()], time_unit_);
  if (!time) return fault("bad_number", excerpt(cells[columns_.front()]) + " is not a timestamp");
  row.time = *time;
  row.values.clear();
  for (std::size_t i = 1; i <= layout_.columns.size(); ++i) {
    const std::optional<double> value = parseNumber(cells[columns_[i]]);
    if (!value || !std::isfinite(*value)) {
      return fault("bad_number", fmt::format("{} in column {} is not a finite number",
                                             excerpt(cells[columns_[i]]), columns_[i] + 1));
    }
    row.values.push_back(scales_[i - 1] * *value);
  }
  if (layout_.text_column) row.text = cells[columns_.back()];
  if (const char* reason = layout_.reject ? layout_.reject(row.values) : nullptr)
    return fault("bad_value", reason);
  return std::nullopt;
}

std::optional<Finding> StampedTable::checkOrder(const std::deque<Candidate>& ahead) const {
  const StampedRow& row = ahead.front().row;
  const Place place = inFile(file_, row.line);
  if (count_ > 0 && row.time == last_ && layout_.repeats_times) return std::nullopt;
  if (count_ > 0 && row.time == last_)
    return inputWarning("duplicate_time", place, "the timestamp repeats the one before");
  if (count_ > 0 && row.time < last_) {
    return inputWarning(
        "backward_time", place,
        fmt::format("the timestamp steps back by {:.6g} s", toSeconds(last_ - row.time)));
  }
  if (ahead.size() == 1 && count_ > 2 &&
      row.time - last_ > std::max(kLongestLastStep, last_ - first())) {
    return inputWarning(
        "forward_time", place,
        fmt::format("the last timestamp leaps ahead by {:.6g} s", toSeconds(row.time - last_)));
  }
  const auto overtaken = std::ranges::count_if(ahead, [&](const Candidate& next) {
    return next.row.time < row.time && (count_ == 0 || next.row.time > last_);
  });
  if (overtaken > 1 && 2 * overtaken >= std::ssize(ahead))
    return inputWarning("forward_time", place, "the timestamp is later than those that follow");
  return std::nullopt;
}

void StampedTable::scan(TableReader& reader, Findings& notices, const Visitor& visit) {
  const auto skip = [&](const Finding& notice) {
    skipped_lines_.push_back(notice.place.line);
    addOrCount(notices, notice);
  };
  std::deque<Candidate> ahead;
  std::size_t shortest_end = std::string::npos;
  for (bool more = true; more || !ahead.empty();) {
    Candidate next{{}, reader.lines().position()};
    more = more && reader.next();
    if (more) {
      // A number cut off by the end of the file still parses; only its length gives it away.
      const std::size_t end = reader.cells().back().size();
      if (const std::optional<Finding> fault = parse(reader, next.row)) {
        skip(*fault);
      } else if (reader.lines().unterminated() &&
                 (reader.lines().cutShort() ||
                  (count_ + ahead.size() > 10 && end + 2 < shortest_end))) {
        skip(inputWarning("short_row", reader.lines().place(),
                          "the file ends in the middle of this row"));
      } else {
        shortest_end = std::min(shortest_end, end);
        ahead.push_back(std::move(next));
      }
    }
    if (ahead.size() < (more ? kRowsAhead : 1)) continue;
    if (const std::optional<Finding> fault = checkOrder(ahead)) {
      skip(*fault);
    } else {
      last_ = ahead.front().row.time;
      if (count_++ % kRowsPerBlock == 0) blocks_.push_back({last_, ahead.front().position});
      if (visit) visit(ahead.front().row);
    }
    ahead.pop_front();
  }
}

void StampedTable::read(Nanoseconds from, Nanoseconds to, const Visitor& visit) const {
  if (count_ == 0 || from > last_ || to <= first()) return;
  TableReader reader(file_);
  const auto after = std::ranges::upper_bound(blocks_, from, {}, &Block::time);
  reader.lines().seek((after == blocks_.begin() ? after : after - 1)->position);
  for (StampedRow row; reader.next();) {
    if (parse(reader, row) || std::ranges::binary_search(skipped_lines_, row.line)) continue;
    if (row.time >= to) return;
    if (row.time >= from) visit(row);
  }
}

}  // namespace boresight
