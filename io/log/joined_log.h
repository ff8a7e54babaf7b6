#pragma once

#include <functional>
#include <memory>

#include "io/log/log.h"
#include "io/sync/camera_turn.h"

namespace boresight {

/// Measures how a log's first camera turns over its first `length_s` seconds, from the images
/// alone.
using TurnMeter =
    std::function<std::vector<CameraTurn>(const std::shared_ptr<const Log>&, double length_s)>;

/// Two logs of one flight as one, on the clock of the first that has cameras. A notice says how the
/// clocks were aligned: from the gyroscopes; where one log has none, from the time of day; failing
/// that, from the turns that `meter` sees in the images. Throws an Error if they cannot be.
[[nodiscard]] std::shared_ptr<const Log> joinLogs(std::shared_ptr<const Log> first,
                                                  std::shared_ptr<const Log> second,
                                                  const TurnMeter& meter = {});

}  // namespace boresight
