#pragma once

#include <vector>

#include "core/rig/rig.h"
#include "workbench/map/keyframe_map.h"

namespace boresight {

/// The edge from the last node but one to the last, as the estimator flew it.
[[nodiscard]] MapEdge odometryEdge(const KeyframeMap& map, const Params::Loops& params);

/// How far the newest node may be off as each node sees it, along the surest way through the graph.
/// A closed loop is a short cut, so the bound falls again.
[[nodiscard]] std::vector<DriftBound> driftBounds(const KeyframeMap& map);

/// For each node, whether the direction of travel has reversed along an axis since, by more than
/// `margin_m`, or the rig has faced the other way. A loop needs one or the other.
[[nodiscard]] std::vector<bool> turnedBackSince(const KeyframeMap& map, double margin_m);

/// A camera in the corrected world, and what it sees.
struct Outlook {
  Pose pose;
  double range_m;
  double half_angle_rad;
};

/// From the camera's axis to the furthest corner of its image.
[[nodiscard]] double halfAngleRad(const Camera& camera);

/// Whether two cameras lie within `radius_m`, may share some of their view, and see it from so
/// alike a range that features can be recognised.
[[nodiscard]] bool mayMeet(const Outlook& then, const Outlook& now, double radius_m,
                           const DriftBound& drift);

}  // namespace boresight
