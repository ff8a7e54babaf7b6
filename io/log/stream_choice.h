#pragma once

#include <memory>
#include <optional>

#include "io/log/log.h"

// Of several streams of one kind, the first is used. These functions put another first.
namespace boresight {

/// The user's choice. Throws an Error for a name that is not a stream's, or is a camera's.
[[nodiscard]] std::shared_ptr<const Log> chooseStreams(std::shared_ptr<const Log> log,
                                                       std::span<const std::string> names);

/// Makes the last of these names that is one of the log's IMUs the first stream of its kind.
[[nodiscard]] std::shared_ptr<const Log> preferImu(std::shared_ptr<const Log> log,
                                                   std::span<const std::string> names);

/// Puts first the IMU stream that has the rig's topic, unless the user has chosen one. Adds a
/// notice if several IMU, range or ground truth streams remain without a choice.
[[nodiscard]] std::shared_ptr<const Log> bindStreams(std::shared_ptr<const Log> log,
                                                     const std::optional<Rig>& rig);

}  // namespace boresight
