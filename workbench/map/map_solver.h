#pragma once

#include <functional>

#include "workbench/map/keyframe_map.h"

// Both solves run on one thread, so that they repeat to the bit, and leave the first node where it
// is, but for its tilt where gravity is known.
namespace boresight {

/// Moves the nodes so that they fit the edges of odometry and of loops.
void solvePoseGraph(KeyframeMap& map);

/// Refines every node, landmark and camera correction against the sightings and the IMU, and
/// returns the number of landmarks. That is zero, with the map as it was, if the solve fails or
/// `stopped` returns true meanwhile.
std::size_t adjustBundle(KeyframeMap& map, const Rig& rig, const Params& params,
                         const std::function<bool()>& stopped);

}  // namespace boresight
