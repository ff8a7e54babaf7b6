#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "core/base/error.h"

// Small text files of labels and numbers, as other programs write their calibrations.
namespace boresight {

struct TextLine {
  std::string text;  ///< Trimmed, and never empty.
  Place place;
};

/// The lines that are not blank. Throws an Error for a file of more than 2 MiB.
[[nodiscard]] std::vector<TextLine> readShortText(const std::filesystem::path& file);

/// Whether one of the first 200 lines, trimmed and in lower case, passes the test. False for a file
/// that cannot be read.
[[nodiscard]] bool hasEarlyLine(const std::filesystem::path& file,
                                const std::function<bool(std::string_view)>& test);

/// Splits at blanks and semicolons. Commas separate too, unless there is another separator and no
/// decimal point; then they are decimal commas.
[[nodiscard]] std::vector<std::string> splitWords(std::string text);

/// Throws an Error at `place` unless the word is a finite number. It may have a decimal comma.
[[nodiscard]] double finiteNumber(std::string word, const Place& place);

}  // namespace boresight
