#include "io/report/csv.h"

#include <cmath>

#include <fmt/format.h>

#include "core/text/strings.h"

namespace boresight {
namespace {

std::string csvField(std::string text) {
  if (text.find_first_of("=+-@\t\r") == 0 && !parseNumber(text)) text.insert(0, 1, '\'');
  if (text.find_first_of(",;\"\r\n") == std::string::npos) return text;
  std::string field = "\"";
  for (const char letter : text) field.append(letter == '"' ? 2 : 1, letter);
  return field + '"';
}

}  // namespace

std::string formatCsv(const Table& table) {
  std::string text;
  const auto put = [&](const std::vector<std::string>& cells) {
    for (const std::string& cell : cells)
      text.append(csvField(cell)).append(&cell == &cells.back() ? "\n" : ",");
  };
  put(table.headings);
  for (const std::vector<std::string>& row : table.rows) put(row);
  return text;
}

std::string csvNumber(double value) {
  return std::isfinite(value) ? fmt::format("{:.9g}", value) : "";
}

}  // namespace boresight
