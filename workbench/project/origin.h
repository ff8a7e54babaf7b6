#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "core/base/names.h"

namespace boresight {

/// Whole seconds of Unix time.
using WallTime = std::int64_t;

[[nodiscard]] WallTime wallTimeNow();
/// "2024-05-01T12:30:00Z", for files.
[[nodiscard]] std::string formatUtc(WallTime time);
/// "2024-05-01 14:30" in the user's time zone.
[[nodiscard]] std::string formatLocalTime(WallTime time);

/// Sixteen hexadecimal digits that stand for the text.
[[nodiscard]] std::string digestOf(std::string_view text);

enum class OriginKind : std::uint8_t {
  kLog,       ///< The calibration that a recording holds.
  kImported,  ///< A calibration file.
  kTemplate,
  kTyped,
  kDoctor,
  kCameraStep,
  kImuStep,
  kNoiseStep,
  kFlight,
  kAssumed,   ///< A calibration needed the value, but did not measure it.
  kRestored,  ///< An earlier version or a pin, whose values keep their own origins.
};
inline constexpr EnumNames<OriginKind, 11> kOriginKindNames{{"log", "imported", "template", "typed",
                                                             "doctor", "cameras", "imu", "noise",
                                                             "flight", "assumed", "restored"}};

/// Where a value of a rig, or a change to the rig, comes from.
struct Origin {
  OriginKind kind = OriginKind::kTyped;
  std::string from = {};  ///< The name of the recording, the file or the template.
  WallTime when = wallTimeNow();

  [[nodiscard]] bool isMeasurement() const {
    return kind >= OriginKind::kCameraStep && kind <= OriginKind::kFlight;
  }
  /// Such as "Measured in the IMU step from waved.bag", without the time.
  [[nodiscard]] std::string text() const;
  bool operator==(const Origin&) const = default;
};

}  // namespace boresight
