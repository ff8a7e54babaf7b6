#pragma once

#include <vector>

#include "core/geometry/pose.h"

namespace boresight {

/// Every frame_from_camera that puts three points on three bearings of unit length, each given as
/// a column. There are at most four, and none for points in a line. By Grunert's quartic in the
/// ratio of two depths (Haralick et al., 1994).
[[nodiscard]] std::vector<Pose> posesFromThreePoints(const Matrix3d& points,
                                                     const Matrix3d& bearings);

}  // namespace boresight
