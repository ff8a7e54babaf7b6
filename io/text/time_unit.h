#pragma once

#include <optional>
#include <span>
#include <string>

#include "core/base/time.h"
#include "io/report/finding.h"

namespace boresight {

/// The length in nanoseconds of "s", "ms", "us" or "ns", or of another spelling of those.
[[nodiscard]] std::optional<Nanoseconds> timeUnitNamed(std::string_view name);

/// The length of one count of these successive stamps. It is the `stated` unit, else the `usual`
/// one, unless that gives an implausible sampling rate. A guess adds a notice.
[[nodiscard]] Nanoseconds findTimeUnit(std::span<const std::string> stamps,
                                       std::optional<Nanoseconds> stated, Nanoseconds usual,
                                       const Place& place, Findings& notices);

}  // namespace boresight
