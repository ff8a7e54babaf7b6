#pragma once

#include <vector>

#include "estimator/loop/keyframe_map.h"

namespace boresight {

/// The edge from the last node but one to the last, as the estimator flew it.
[[nodiscard]] MapEdge odometryEdge(const KeyframeMap& map, const Params::Loops& params);

/// How far the newest node may be off as each node sees it, along the surest way through the graph.
/// A closed loop is a short cut, so the bound falls again.
[[nodiscard]] std::vector<DriftBound> driftBounds(const KeyframeMap& map);

/// For each node, whether the direction of travel has reversed along an axis since, by more than
/// `margin_m`, or the rig has faced the other way. A loop needs one or the other.
[[nodiscard]] std::vector<bool> turnedBackSince(const KeyframeMap& map, double margin_m);

/// Whether two views see their scenes from so alike a range that features can be recognised.
[[nodiscard]] bool ofLikeRange(const MapView& then, const MapView& now);

/// Whether two cameras, in the corrected world, may see the same from within `radius_m`.
[[nodiscard]] bool mayMeet(const Pose& then, const Pose& now, double radius_m,
                           const DriftBound& drift);

}  // namespace boresight
