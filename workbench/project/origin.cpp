#include "workbench/project/origin.h"

#include <ctime>

#include <fmt/chrono.h>

#include "core/onboard/manifest.h"

namespace boresight {

WallTime wallTimeNow() { return std::time(nullptr); }

std::string formatUtc(WallTime time) {
  return fmt::format("{:%Y-%m-%dT%H:%M:%SZ}", fmt::gmtime(static_cast<std::time_t>(time)));
}

std::string formatLocalTime(WallTime time) {
  const auto seconds = static_cast<std::time_t>(time);
  std::tm local{};
  localtime_r(&seconds, &local);
  return fmt::format("{:%Y-%m-%d %H:%M}", local);
}

std::string digestOf(std::string_view text) { return sha256Of(text).substr(0, 16); }

std::string Origin::text() const {
  constexpr EnumNames<OriginKind, kOriginKindNames.names.size()> kPhrases{
      {"Read from the log ", "Imported from ", "From the template ", "Typed",
       "Mended by the doctor for ", "Measured in the Cameras step from ",
       "Measured in the IMU step from ", "Measured in the Noise step from ",
       "Refined in the flight ", "Assumed, not measured, in calibrating from ", "Restored from "}};
  return kPhrases[kind] + (kind == OriginKind::kTyped ? "" : from);
}

}  // namespace boresight
