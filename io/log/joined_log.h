#pragma once

#include <memory>

#include "io/log/log.h"

namespace boresight {

/// Two logs of one flight as one, on the clock of the first that has cameras. A notice says how the
/// clocks were aligned: from the gyroscopes or, where one log has none, from the time of day.
/// Throws an Error if they cannot be.
[[nodiscard]] std::shared_ptr<const Log> joinLogs(std::shared_ptr<const Log> first,
                                                  std::shared_ptr<const Log> second);

}  // namespace boresight
