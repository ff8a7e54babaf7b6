#include "io/text/table_reader.h"

#include <algorithm>
#include <cctype>

#include <fmt/core.h>

#include "core/text/strings.h"
#include "io/text/time_unit.h"

namespace boresight {
namespace {

void addCell(std::vector<std::string>& cells, std::string_view raw) {
  std::string cell(trimmed(raw));
  // A comma that is left inside a number is a decimal comma.
  if (const std::size_t comma = cell.find(','); comma != std::string::npos) {
    cell[comma] = '.';
    if (!parseNumber(cell)) cell[comma] = ',';
  }
  cells.push_back(std::move(cell));
}

/// A `separator` of ' ' stands for any run of blanks.
void splitRow(std::string_view line, char separator, std::vector<std::string>& cells) {
  cells.clear();
  std::string cell;
  bool in_quotes = false;
  for (const char c : line) {
    if (c == '"') {
      in_quotes = !in_quotes;
    } else if (in_quotes || (c != separator && (separator != ' ' || c != '\t'))) {
      cell.push_back(c);
    } else if (separator != ' ' || !cell.empty()) {
      addCell(cells, cell);
      cell.clear();
    }
  }
  addCell(cells, cell);
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
}

bool isComment(const std::vector<std::string>& cells) {
  return cells.empty() || cells.front().starts_with('%') ||
         // A spreadsheet writes "#DIV/0!" or "#N/A" where it has no value.
         (cells.front().starts_with('#') && !(cells.size() > 1 && cells.front().ends_with('!')) &&
          cells.front() != "#N/A");
}

/// The separator that makes `line` a row of data, at least half of it numbers.
std::optional<char> dataSeparator(std::string_view line) {
  std::optional<char> best;
  std::size_t most = 0;
  std::vector<std::string> cells;
  // The comma comes last, and must split into nothing but single words: it may be a decimal one.
  for (const char separator : {';', '\t', '|', ' ', ','}) {
    splitRow(line, separator, cells);
    if (cells.size() < 2 || isComment(cells)) continue;
    const auto numbers = static_cast<std::size_t>(std::ranges::count_if(
        cells, [](const std::string& cell) { return parseNumber(cell) || parseDate(cell); }));
    const bool in_part = numbers < cells.size();
    if (2 * numbers < cells.size() ||
        (in_part && (best || (separator == ' ' && !parseNumber(cells[0])))))
      continue;
    if (numbers > most) {
      best = separator;
      most = numbers;
    }
  }
  return best;
}

/// Its name and its unit, in lower case.
std::pair<std::string, std::string> splitHeading(std::string_view heading) {
  const std::string text = lowercase(heading);
  // An element of an array, such as PX4's "gyro_rad[0]".
  if (const std::size_t size = text.size();
      size > 3 && text[size - 3] == '[' &&
      std::isdigit(static_cast<unsigned char>(text[size - 2])) != 0)
    return {text, ""};
  if (const std::size_t open = text.find_first_of("[("); open != std::string::npos)
    return {text.substr(0, open),
            std::string(trimmed(text.substr(open + 1, text.find_first_of("])") - open - 1)))};
  constexpr std::array<std::pair<std::string_view, const char*>, 15> kEndings{{{"_rad_s", "rad/s"},
                                                                               {"_rads", "rad/s"},
                                                                               {"_deg_s", "deg/s"},
                                                                               {"_dps", "dps"},
                                                                               {"_mdps", "mdps"},
                                                                               {"_m_s2", "m/s2"},
                                                                               {"_mps2", "m/s2"},
                                                                               {"_ms2", "m/s2"},
                                                                               {"_mg", "mg"},
                                                                               {"_g", "g"},
                                                                               {"_ns", "ns"},
                                                                               {"_us", "us"},
                                                                               {"_ms", "ms"},
                                                                               {"_sec", "s"},
                                                                               {"_s", "s"}}};
  for (const auto& [ending, unit] : kEndings) {
    if (text.ends_with(ending)) return {text.substr(0, text.size() - ending.size()), unit};
  }
  if (text == "timeus" || text == "micros") return {"time", "us"};
  if (text == "timems" || text == "millis") return {"time", "ms"};
  return {text, ""};
}

std::string headingKey(std::string_view heading) {
  std::string key = splitHeading(heading).first;
  std::erase_if(key, [](unsigned char c) { return std::isalnum(c) == 0; });
  return key;
}

std::vector<std::string> splitHeader(std::string_view line, char separator) {
  line = trimmed(line);
  line.remove_prefix(std::min(line.size(), line.find_first_not_of("#% ")));
  std::vector<std::string> cells;
  splitRow(line, separator, cells);
  std::vector<std::string> headings;
  bool in_unit = false;
  for (const std::string& cell : cells) {
    // Between blanks, "[rad s^-1]" still belongs to the heading before it.
    if (separator == ' ' && !headings.empty() &&
        (in_unit || cell.starts_with('[') || cell.starts_with('('))) {
      headings.back() += ' ' + cell;
      in_unit = cell.find_first_of("])") == std::string::npos;
    } else {
      headings.push_back(cell);
    }
  }
  return headings;
}

bool namesTime(const std::vector<std::string>& headings) {
  return std::ranges::any_of(headings, [](const std::string& heading) {
    return std::ranges::count(timeColumnNames(), headingKey(heading)) > 0;
  });
}

/// A row under the headings such as "s, deg/s, g", or "-, deg/s, g".
bool isUnitsRow(std::string_view line) {
  const std::size_t start = std::min(line.size(), line.find_first_not_of("#% \"[("));
  const std::size_t end = line.find_first_of(",;\t \"])", start);
  if (end == std::string_view::npos) return false;
  const std::string first = lowercase(line.substr(start, end - start));
  return timeUnitNamed(first) ||
         ((first.empty() || first == "-") && line.find("/s") != std::string_view::npos);
}

void addUnits(std::vector<std::string>& headings, std::vector<std::string> units) {
  for (std::size_t i = 0; i < std::min(headings.size(), units.size()); ++i) {
    std::erase_if(units[i], [](char c) { return c == '[' || c == ']' || c == '(' || c == ')'; });
    if (units[i] != "-" && splitHeading(headings[i]).second.empty())
      headings[i] += '[' + units[i] + ']';
  }
}

/// The separator that makes `header` the headings of a table in time, and `line` one of its rows.
std::optional<char> sharedSeparator(std::string_view header, std::string_view line) {
  std::vector<std::string> cells;
  for (const char separator : {';', '\t', ','}) {
    const std::vector<std::string> headings = splitHeader(header, separator);
    splitRow(line, separator, cells);
    if (headings.size() > 1 && namesTime(headings) && !isComment(cells) &&
        line.find(separator) != std::string_view::npos)
      return separator;
  }
  return std::nullopt;
}

}  // namespace

TableReader::TableReader(const std::filesystem::path& file)
    : lines_(file), header_place_(inFile(file)) {
  constexpr std::size_t kLongestPreamble = 1000;
  constexpr std::size_t kRowsLookedAt = 32;
  std::vector<std::pair<std::string, Place>> preamble;
  for (auto start = lines_.position(); preamble.size() < kLongestPreamble && lines_.next(line_);
       start = lines_.position()) {
    std::optional<char> separator = dataSeparator(line_);
    // Under a clear header even a damaged row is data, so that it gets reported.
    if (!separator && !preamble.empty() && !isUnitsRow(line_))
      separator = sharedSeparator(preamble.back().first, line_);
    if (separator) {
      separator_ = *separator;
      splitRow(line_, separator_, first_rows_.emplace_back());
      while (first_rows_.size() < kRowsLookedAt && next()) first_rows_.push_back(cells_);
      lines_.seek(start);
      break;
    }
    if (!trimmed(line_).empty()) preamble.emplace_back(line_, lines_.place());
  }
  for (const auto& [line, place] : preamble) {
    std::vector<std::string> headings = splitHeader(line, separator_);
    if (place.line == header_place_.line + 1 && !header_.empty() && isUnitsRow(line)) {
      addUnits(header_, headings);
    } else if (headings.size() >= width() && (namesTime(headings) || header_.empty())) {
      header_ = std::move(headings);
      header_place_ = place;
    }
  }
}

std::optional<std::size_t> TableReader::headed(const ColumnNames& names) const {
  for (const std::string& name : names) {
    const auto found = std::ranges::find(header_, name, headingKey);
    if (found != header_.end()) return found - header_.begin();
  }
  return std::nullopt;
}

std::vector<std::size_t> TableReader::findColumns(std::span<const ColumnNames> wanted) const {
  std::vector<std::size_t> columns;
  const ColumnNames* missing = nullptr;
  bool moved = false;
  for (const ColumnNames& names : wanted) {
    const std::optional<std::size_t> column = headed(names);
    if (!column && missing == nullptr) missing = &names;
    moved = moved || (column && *column != columns.size());
    columns.push_back(column.value_or(columns.size()));
  }
  if (moved && missing != nullptr) {
    throw Error(header_place_,
                fmt::format("the columns are not in the usual order, and none is headed '{}'",
                            missing->front()),
                "Add that column, or give it that heading");
  }
  return columns;
}

std::string TableReader::unit(std::size_t column) const {
  return column < header_.size() ? splitHeading(header_[column]).second : "";
}

Nanoseconds TableReader::timeUnit(std::size_t column, Nanoseconds usual, Findings& notices) const {
  std::vector<std::string> stamps;
  for (const std::vector<std::string>& row : first_rows_) {
    if (column < row.size()) stamps.push_back(row[column]);
  }
  return findTimeUnit(stamps, timeUnitNamed(unit(column)), usual, header_place_, notices);
}

bool TableReader::next() {
  while (lines_.next(line_)) {
    splitRow(line_, separator_, cells_);
    if (!isComment(cells_)) return true;
  }
  return false;
}

ColumnNames timeColumnNames() {
  // 'rostopic echo -p' writes the arrival as "%time", and the header's stamp further on.
  return {"timestamp", "fieldheaderstamp", "time", "t", "stamp", "timestampns", "timens"};
}

}  // namespace boresight
