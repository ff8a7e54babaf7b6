#pragma once

#include <optional>
#include <span>
#include <string>

#include "core/base/time.h"
#include "io/report/finding.h"

namespace boresight {

/// The length of "s", "ms", "us" or "ns", or of another spelling of those.
[[nodiscard]] std::optional<Nanoseconds> timeUnitNamed(std::string_view name);

/// The length of one count in successive stamps. It is the `stated` unit, else the `usual` one,
/// unless no sensor samples at the rate that this gives. Anything but a certainty adds a notice.
[[nodiscard]] Nanoseconds findTimeUnit(std::span<const std::string> stamps,
                                       std::optional<Nanoseconds> stated, Nanoseconds usual,
                                       const Place& place, Findings& notices);

}  // namespace boresight
