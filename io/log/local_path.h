#pragma once

#include <span>

#include "core/geometry/trajectory.h"
#include "core/inertial/aiding.h"

namespace boresight {

/// Metres east, north and up of the first fix, on WGS 84. Samples without a fix are left out.
[[nodiscard]] Trajectory localPath(std::span<const GnssSample> fixes);

}  // namespace boresight
