#pragma once

#include <string>
#include <vector>

#include "core/geometry/pose.h"

namespace boresight {

/// All 48 signed permutation matrices, which exchange or mirror axes.
[[nodiscard]] std::vector<Matrix3d> axisMaps();

/// Formats such a matrix as, for example, "y, -x, z".
[[nodiscard]] std::string axisText(const Matrix3d& map);

}  // namespace boresight
