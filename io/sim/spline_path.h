#pragma once

#include <filesystem>

#include "core/geometry/trajectory.h"
#include "io/report/finding.h"
#include "io/sim/path.h"

namespace boresight {

/// A smooth flight along recorded poses.
struct RecordedPath {
  Path path;  ///< Starts at time zero and at the origin.
  double duration_s = 0.0;
  Eigen::AlignedBox3d bounds;
};

/// A cubic B-spline over the poses, with z up. The body is turned on its mount so that on average
/// its z is up and its x points ahead, as the simulated rigs expect.
[[nodiscard]] RecordedPath smoothPath(const Trajectory& poses);

/// From a TUM or EuRoC file, or a KITTI one, which is taken at 10 Hz and with y down.
[[nodiscard]] RecordedPath readPath(const std::filesystem::path& file, Findings& notices);

}  // namespace boresight
