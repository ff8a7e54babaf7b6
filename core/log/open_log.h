#pragma once

#include <memory>
#include <string>

#include "core/board/target.h"
#include "core/log/log.h"

namespace boresight {

/// The built-in flight.
inline constexpr const char* kDemoLog = "sim:demo";

/// Opens a log by its path, or a simulated one as "sim:SCENARIO".
[[nodiscard]] std::shared_ptr<const Log> openLog(const std::string& location);

/// The target that the log at that location shows, if it says so: in a target.yaml, or as a
/// scenario.
[[nodiscard]] std::optional<Target> targetOfLog(const std::string& location);

}  // namespace boresight
