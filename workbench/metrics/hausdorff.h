#pragma once

#include <vector>

#include "core/geometry/rotation.h"

namespace boresight {

/// The greatest distance from a point of either set to the nearest point of the other. Neither may
/// be empty.
[[nodiscard]] double hausdorffDistance(std::vector<Vector3d> first, std::vector<Vector3d> second);

}  // namespace boresight
