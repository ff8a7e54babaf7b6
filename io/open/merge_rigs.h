#pragma once

#include <optional>
#include <vector>

#include "core/rig/rig.h"
#include "io/report/finding.h"

namespace boresight {

/// Adds each rig to those before it, and says what is replaced, lost or in doubt. Empty if there
/// are none.
[[nodiscard]] std::optional<Rig> mergeRigs(std::vector<Rig> rigs, Findings& notices);

}  // namespace boresight
