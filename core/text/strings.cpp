#include "core/text/strings.h"

#include <algorithm>
#include <cctype>
#include <charconv>

#include <fmt/core.h>

namespace boresight {

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view kNoBreakSpace = "\xC2\xA0";
  constexpr std::string_view kBlanks = " \t\r\n\x1A";
  while (!text.empty()) {
    if (kBlanks.find(text.front()) != std::string_view::npos) {
      text.remove_prefix(1);
    } else if (kBlanks.find(text.back()) != std::string_view::npos) {
      text.remove_suffix(1);
    } else if (text.starts_with(kNoBreakSpace)) {
      text.remove_prefix(kNoBreakSpace.size());
    } else if (text.ends_with(kNoBreakSpace)) {
      text.remove_suffix(kNoBreakSpace.size());
    } else {
      break;
    }
  }
  return text;
}

std::string lowercase(std::string_view text) {
  std::string result(text);
  for (char& c : result) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return result;
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t kLongest = 60;
  std::string result(text.substr(0, kLongest));
  std::ranges::replace_if(result, [](unsigned char c) { return c < ' ' || c == 0x7F; }, '?');
  return fmt::format("'{}{}'", result, text.size() > kLongest ? "..." : "");
}

std::optional<double> parseNumber(std::string_view text) {
  constexpr std::string_view kTypographicMinus = "\xE2\x88\x92";
  double sign = 1.0;
  if (text.starts_with(kTypographicMinus)) {
    text.remove_prefix(kTypographicMinus.size());
    sign = -1.0;
  } else if (text.starts_with('+')) {
    text.remove_prefix(1);
  }
  double value = 0.0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc() || end != text.end()) return std::nullopt;
  return sign * value;
}

std::optional<Nanoseconds> parseTime(std::string_view text, Nanoseconds unit) {
  const std::optional<double> rough = parseNumber(text);
  if (!rough || !(std::abs(*rough) * static_cast<double>(unit) < static_cast<double>(kMaxTime))) {
    return std::nullopt;
  }
  if (std::abs(*rough) * static_cast<double>(unit) < 1e15) {
    return std::llround(*rough * static_cast<double>(unit));
  }
  // Too many digits for a double: take them from the text, and the magnitude from the double.
  const double magnitude = std::abs(*rough) * static_cast<double>(unit);
  Nanoseconds value = 0;
  const auto complete = [&] { return static_cast<double>(value) > 0.3 * magnitude; };
  for (const char c : text.substr(0, text.find_first_of("eE"))) {
    if (c >= '0' && c <= '9' && !complete()) value = 10 * value + (c - '0');
  }
  while (!complete()) value *= 10;
  return *rough < 0.0 ? -value : value;
}

std::string formatSeconds(Nanoseconds time) {
  const Nanoseconds size = std::abs(time);
  return fmt::format("{}{}.{:09}", time < 0 ? "-" : "", size / kSecond, size % kSecond);
}

std::string formatReal(double value) {
  std::string text = fmt::format("{}", value);
  if (text.find('.') == std::string::npos) text.insert(std::min(text.find('e'), text.size()), ".0");
  return text;
}

}  // namespace boresight
