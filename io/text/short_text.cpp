#include "io/text/short_text.h"

#include <algorithm>
#include <iterator>
#include <sstream>

#include "core/text/line_reader.h"
#include "core/text/strings.h"

namespace boresight {

std::vector<TextLine> readShortText(const std::filesystem::path& file) {
  constexpr std::streamoff kLargest = 2U << 20U;
  LineReader reader(file);
  std::vector<TextLine> lines;
  for (std::string line; reader.next(line);) {
    if (reader.position().offset > kLargest)
      throw Error(inFile(file), "larger than the limit of 2 MiB for such a file",
                  "Check that it is the file you meant");
    if (const std::string_view text = trimmed(line); !text.empty())
      lines.push_back({std::string(text), reader.place()});
  }
  return lines;
}

bool hasEarlyLine(const std::filesystem::path& file,
                  const std::function<bool(std::string_view)>& test) {
  constexpr std::size_t kLinesLookedAt = 200;
  try {
    LineReader reader(file);
    for (std::string line; reader.position().line < kLinesLookedAt && reader.next(line);) {
      if (test(lowercase(trimmed(line)))) return true;
    }
  } catch (const Error&) {
    return false;
  }
  return false;
}

std::vector<std::string> splitWords(std::string text) {
  constexpr std::string_view kNoBreakSpace = "\xC2\xA0";
  for (std::size_t at = text.find(kNoBreakSpace); at != std::string::npos;
       at = text.find(kNoBreakSpace, at))
    text.replace(at, kNoBreakSpace.size(), "  ");
  std::erase(text, '"');
  const bool decimal = text.find('.') == std::string::npos &&
                       trimmed(text).find_first_of(" ;\t") != std::string_view::npos;
  std::ranges::replace(text, ',', decimal ? '.' : ' ');
  std::ranges::replace(text, ';', ' ');
  std::istringstream stream{std::string(trimmed(text))};
  return {std::istream_iterator<std::string>(stream), {}};
}

double finiteNumber(std::string word, const Place& place) {
  const std::string shown = excerpt(word);
  std::ranges::replace(word, ',', '.');
  const std::optional<double> value = parseNumber(word);
  if (!value || !std::isfinite(*value))
    throw Error(place, shown + " is not a finite number", "Write a number with no unit");
  return *value;
}

}  // namespace boresight
