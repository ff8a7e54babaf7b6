#pragma once

#include <memory>
#include <optional>

#include "io/log/log.h"

// Of several streams of one kind, the first is used. These functions put another first.
namespace boresight {

/// The user's choice. Throws an Error for a name that is not a stream's, or is a camera's.
[[nodiscard]] std::shared_ptr<const Log> chooseStreams(std::shared_ptr<const Log> log,
                                                       std::span<const std::string> names);

/// With the last of these names first that is one of its IMUs, if any is.
[[nodiscard]] std::shared_ptr<const Log> preferImu(std::shared_ptr<const Log> log,
                                                   std::span<const std::string> names);

/// With the IMU stream that has the rig's topic, unless the user has chosen one. Adds a notice for
/// each kind that is left with several streams and no choice.
[[nodiscard]] std::shared_ptr<const Log> bindStreams(std::shared_ptr<const Log> log,
                                                     const std::optional<Rig>& rig);

}  // namespace boresight
