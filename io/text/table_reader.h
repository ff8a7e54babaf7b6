#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/base/time.h"
#include "core/text/line_reader.h"
#include "io/report/finding.h"

namespace boresight {

/// The headings that a column may have: lower case, letters and digits only, without a unit.
using ColumnNames = std::vector<std::string>;

/// Streams the rows of a numeric table. It finds the separator (comma, semicolon, tab, bar or
/// blanks) and the header, and passes over titles, comments and blank rows.
class TableReader {
 public:
  explicit TableReader(const std::filesystem::path& file);

  /// The number of cells in the first row of data; zero if there is none.
  [[nodiscard]] std::size_t width() const {
    return first_rows_.empty() ? 0 : first_rows_.front().size();
  }
  /// The number of headings; zero without a header.
  [[nodiscard]] std::size_t headings() const { return header_.size(); }
  [[nodiscard]] char separator() const { return separator_; }

  /// Finds the columns by heading. Without known headings they are taken to stand in the order
  /// given; a header that contradicts this order but does not name them all is an Error.
  [[nodiscard]] std::vector<std::size_t> findColumns(std::span<const ColumnNames> wanted) const;
  /// Whether some heading is one of `names`.
  [[nodiscard]] bool hasColumn(const ColumnNames& names) const { return headed(names).has_value(); }
  /// The unit in a column's heading, in brackets or as in "time_ms", in lower case.
  [[nodiscard]] std::string unit(std::size_t column) const;
  /// The length of one count in a column of times: from its heading, else `usual`, unless the first
  /// rows rule that out. A unit that had to be guessed is added to `notices`.
  [[nodiscard]] Nanoseconds timeUnit(std::size_t column, Nanoseconds usual,
                                     Findings& notices) const;

  bool next();
  [[nodiscard]] const std::vector<std::string>& cells() const { return cells_; }
  [[nodiscard]] LineReader& lines() { return lines_; }

 private:
  [[nodiscard]] std::optional<std::size_t> headed(const ColumnNames& names) const;

  LineReader lines_;
  char separator_ = ',';
  std::vector<std::string> header_;
  Place header_place_;
  std::vector<std::vector<std::string>> first_rows_;
  std::string line_;
  std::vector<std::string> cells_;
};

/// The usual headings of a column of times.
[[nodiscard]] ColumnNames timeColumnNames();

}  // namespace boresight
