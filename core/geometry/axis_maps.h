#pragma once

#include <string>
#include <vector>

#include "core/geometry/pose.h"

namespace boresight {

/// All that exchange or mirror axes.
[[nodiscard]] std::vector<Matrix3d> axisMaps();

/// "y, -x, z"
[[nodiscard]] std::string axisText(const Matrix3d& map);

}  // namespace boresight
