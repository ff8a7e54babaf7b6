#pragma once

#include <functional>

#include "workbench/map/keyframe_map.h"

// Both solves run on one thread, so that results are bit-identical between runs. They keep the
// first node's pose, except for its roll and pitch where gravity is known.
namespace boresight {

struct Rig;

/// Pose-graph optimisation over the odometry and loop edges.
void solvePoseGraph(KeyframeMap& map);

/// Refines every node, landmark and camera correction against the observations and the IMU, and
/// returns the number of landmarks. That is zero, with the map as it was, if the solve fails or
/// `stopped` returns true meanwhile.
std::size_t adjustBundle(KeyframeMap& map, const Rig& rig, const Params& params,
                         const std::function<bool()>& stopped);

}  // namespace boresight
