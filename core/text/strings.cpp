#include "core/text/strings.h"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <chrono>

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

std::string printable(std::string_view text) {
  std::string result(text);
  std::ranges::replace_if(result, [](unsigned char c) { return c < ' ' || c == 0x7F; }, '?');
  return result;
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t kLongest = 60;
  return fmt::format("'{}{}'", printable(text.substr(0, kLongest)),
                     text.size() > kLongest ? "..." : "");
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

std::optional<Nanoseconds> parseDate(std::string_view text) {
  constexpr std::string_view kForm = "0000-00-00T00:00:00";
  const auto fits = [](char c, char form) {
    return form == '0' ? c >= '0' && c <= '9' : c == form || (form == 'T' && c == ' ');
  };
  if (!std::ranges::equal(text.substr(0, kForm.size()), kForm, fits)) return std::nullopt;
  const auto number = [&](std::size_t at, std::size_t size) {
    return static_cast<int>(parseNumber(text.substr(at, size)).value());
  };
  const std::chrono::year_month_day day =
      std::chrono::year(number(0, 4)) / number(5, 2) / number(8, 2);
  const std::size_t zone = std::min(text.find_first_of("Z+-", kForm.size()), text.size());
  const std::optional<double> seconds = parseNumber(text.substr(17, zone - 17));
  if (!day.ok() || std::abs(number(0, 4) - 1970) > 140 || !seconds || *seconds >= 61.0)
    return std::nullopt;
  if (number(11, 2) > 24 || number(14, 2) > 59) return std::nullopt;
  Nanoseconds minutes = 1440LL * std::chrono::sys_days(day).time_since_epoch().count() +
                        60 * number(11, 2) + number(14, 2);
  if (zone < text.size() && text.substr(zone) != "Z") {
    if (!std::ranges::equal(text.substr(zone + 1), std::string_view("00:00"), fits))
      return std::nullopt;
    minutes += (text[zone] == '+' ? -1 : 1) * (60 * number(zone + 1, 2) + number(zone + 4, 2));
  }
  return 60 * minutes * kSecond + fromSeconds(*seconds);
}

std::optional<Nanoseconds> parseTime(std::string_view text, Nanoseconds unit) {
  const std::optional<double> rough = parseNumber(text);
  if (!rough) return parseDate(text);
  if (!(std::abs(*rough) * static_cast<double>(unit) < static_cast<double>(kMaxTime))) {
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
