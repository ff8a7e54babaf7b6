#pragma once

#include <vector>

#include "core/geometry/pose.h"

namespace boresight {

/// P3P: every frame_from_camera that puts three points on three unit bearings, each given as a
/// column. There are at most four, and none for collinear points. It solves Grunert's quartic in
/// the ratio of two depths (Haralick et al., 1994).
[[nodiscard]] std::vector<Pose> posesFromThreePoints(const Matrix3d& points,
                                                     const Matrix3d& bearings);

}  // namespace boresight
