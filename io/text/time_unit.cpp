#include "io/text/time_unit.h"

#include <array>

#include <fmt/core.h>

#include "core/base/statistics.h"
#include "core/text/strings.h"

namespace boresight {
namespace {

struct TimeUnit {
  Nanoseconds length;
  std::string_view symbol;
  std::string_view name;
};

constexpr std::array<TimeUnit, 4> kTimeUnits{{{1, "ns", "nanoseconds"},
                                              {1000, "us", "microseconds"},
                                              {kMillisecond, "ms", "milliseconds"},
                                              {kSecond, "s", "seconds"}}};

/// What the first stamps of a table look like, in counts of their unknown unit.
struct StampSizes {
  double size = 0.0;
  double step = 0.0;  ///< Zero if they do not advance.
  std::size_t steps = 0;
  bool fractions = false;

  [[nodiscard]] bool isUnixTime(Nanoseconds unit) const {
    return size * toSeconds(unit) > 1e9 && size * toSeconds(unit) < toSeconds(kMaxTime);
  }
  [[nodiscard]] bool stepsBetween(Nanoseconds unit, double least_s, double most_s) const {
    return step == 0.0 || (step * toSeconds(unit) >= least_s && step * toSeconds(unit) < most_s);
  }
};

StampSizes measureStamps(std::span<const std::string> stamps) {
  StampSizes sizes;
  std::vector<double> values;
  std::vector<double> steps;
  for (const std::string& stamp : stamps) {
    const double value = parseNumber(stamp).value_or(NAN);
    if (!std::isfinite(value)) continue;
    if (!values.empty() && value > values.back()) steps.push_back(value - values.back());
    values.push_back(value);
    sizes.fractions = sizes.fractions || stamp.find('.') != std::string::npos;
  }
  sizes.size = median(values);
  sizes.step = median(steps);
  sizes.steps = steps.size();
  return sizes;
}

}  // namespace

std::optional<Nanoseconds> timeUnitNamed(std::string_view name) {
  if (name == "\xC2\xB5s" || name == "\xCE\xBCs") return 1000;
  for (const TimeUnit& unit : kTimeUnits) {
    if (name == unit.symbol || name == unit.name || name == std::string(unit.symbol) + "ec")
      return unit.length;
  }
  return std::nullopt;
}

Nanoseconds findTimeUnit(std::span<const std::string> stamps, std::optional<Nanoseconds> stated,
                         Nanoseconds usual, const Place& place, Findings& notices) {
  const StampSizes sizes = measureStamps(stamps);
  const Nanoseconds expected =
      stated.value_or(sizes.fractions && sizes.size < 1e10 ? kSecond : usual);
  const auto report = [&](const TimeUnit& unit) {
    addOrCount(
        notices,
        inputWarning(
            "time_unit", place,
            fmt::format(
                "the timestamps are read as {}, {}. If that is wrong, convert them and head "
                "their column 'timestamp [ns]'{}",
                unit.name,
                stated ? "as the unit in their heading gives no sensor's rate"
                       : "the only unit that gives a sensor's rate",
                sizes.step == 1.0 && !sizes.fractions
                    ? ". They count up by one: if they are frame numbers, divide them by the "
                      "frame rate"
                    : "")));
    return unit.length;
  };
  for (const TimeUnit& unit : kTimeUnits) {
    if (!sizes.isUnixTime(unit.length)) continue;
    const bool past_all_time = sizes.size * toSeconds(expected) >= toSeconds(kMaxTime);
    const bool fits_better =
        sizes.stepsBetween(unit.length, 5e-5, 10.0) && !sizes.stepsBetween(expected, 2.5e-4, 10.0);
    if (unit.length == expected) return expected;
    if (past_all_time || fits_better) return stated ? report(unit) : unit.length;
  }
  constexpr std::size_t kFewestSteps = 8;
  if (sizes.steps < kFewestSteps && !sizes.fractions) return expected;
  if (sizes.stepsBetween(expected, stated ? 5e-6 : 1.1e-4, stated ? 1e9 : 1e3)) return expected;
  // Periods from 0.5 ms to 0.5 s span a factor of a thousand, so at most one unit gives one.
  for (const TimeUnit& unit : kTimeUnits) {
    if (sizes.stepsBetween(unit.length, 5e-4, 0.5)) return report(unit);
  }
  return expected;
}

}  // namespace boresight
