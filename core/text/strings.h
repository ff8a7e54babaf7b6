#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/base/time.h"

namespace boresight {

/// Without white space at either end, no-break spaces included.
[[nodiscard]] std::string_view trimmed(std::string_view text);

[[nodiscard]] std::string lowercase(std::string_view text);

/// With a question mark for each control character, which a terminal would obey.
[[nodiscard]] std::string printable(std::string_view text);

/// A short, printable quotation of a user's text, for messages.
[[nodiscard]] std::string excerpt(std::string_view text);

/// The whole of `text` as a number, in any locale. "nan" and "inf" are numbers here.
[[nodiscard]] std::optional<double> parseNumber(std::string_view text);

/// A date and time such as "2024-05-01T12:30:00.25Z", as Unix time. Without a zone it is UTC.
[[nodiscard]] std::optional<Nanoseconds> parseDate(std::string_view text);

/// A decimal count of `unit` (a power of ten), exact to the nanosecond, or a date. Empty past
/// kMaxTime.
[[nodiscard]] std::optional<Nanoseconds> parseTime(std::string_view text, Nanoseconds unit);

/// Seconds with nine decimals.
[[nodiscard]] std::string formatSeconds(Nanoseconds time);

/// The shortest text that reads back as `value`. It always has a decimal point, because PyYAML
/// takes "1e-05" for a string.
[[nodiscard]] std::string formatReal(double value);

}  // namespace boresight
