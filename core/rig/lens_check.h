#pragma once

#include <optional>

#include "core/rig/rig.h"

namespace boresight {

/// Why one of the rig's lenses cannot be right for its image, if that is plain from its numbers.
[[nodiscard]] std::optional<RigFault> findLensFault(const Rig& rig);

}  // namespace boresight
