#pragma once

#include <vector>

#include "core/rig/rig.h"
#include "workbench/map/keyframe_map.h"

namespace boresight {

/// The edge from the last node but one to the last, as the estimator flew it.
[[nodiscard]] MapEdge odometryEdge(const KeyframeMap& map, const Params::Loops& params);

/// For each node, a bound on the newest node's drift relative to it, along the path of least drift
/// (Dijkstra's algorithm). Loop edges are short cuts, so closing a loop lowers the bounds.
[[nodiscard]] std::vector<DriftBound> driftBounds(const KeyframeMap& map);

/// For each node, whether the direction of travel has reversed along an axis since, by more than
/// `margin_m`, or the rig has faced the other way. A loop needs one or the other.
[[nodiscard]] std::vector<bool> turnedBackSince(const KeyframeMap& map, double margin_m);

/// A camera's pose in the corrected world, its median scene range and its half field of view.
struct ViewCone {
  Pose pose;
  double range_m;
  double half_angle_rad;
};

/// The angle from the optical axis to the furthest corner of the image.
[[nodiscard]] double halfAngleRad(const Camera& camera);

/// Whether two views may show the same place, allowing for `drift`: they lie within `radius_m`,
/// their fields of view may overlap, and their scene ranges are similar enough to match features.
[[nodiscard]] bool mayOverlap(const ViewCone& then, const ViewCone& now, double radius_m,
                              const DriftBound& drift);

}  // namespace boresight
