#include "workbench/map/place_gate.h"

#include <algorithm>
#include <queue>

namespace boresight {
namespace {

/// The worst heading drift for each percent of position drift: per scene range travelled, per
/// radian turned, and per second.
constexpr double kTurnPerRange = 0.02 * kDegree;
constexpr double kTurnPerRadian = 0.05 * kDegree;
constexpr double kTurnPerSecond = 0.005 * kDegree;
/// The errors of IMU dead reckoning: in acceleration (m/s^2), velocity (m/s) and rate (rad/s).
constexpr double kCoastingAccel = 0.1;
constexpr double kCoastingSpeed = 0.1;
constexpr double kCoastingRate = 0.5 * kDegree;
/// While nothing was measured, the rig may have flown this much faster (m/s) than before or after.
constexpr double kUnseenSpeed = 1.0;
/// The largest angle between two optical axes, as a share of the angle at which the fields of view
/// just touch. Beyond it, too few features are in both.
constexpr double kWidestViewShare = 0.85;
constexpr double kWidestRangeRatio = 3.0;

}  // namespace

MapEdge odometryEdge(const KeyframeMap& map, const Params::Loops& params) {
  const std::size_t number = map.nodes.size() - 1;
  const MapNode& before = map.nodes[number - 1];
  const MapNode& now = map.nodes[number];
  const Pose step = before.live.inverse() * now.live;
  const double length_m = step.translation.norm();
  DriftBound bound{0.01 * params.drift_percent * length_m + 1e-3,
                   params.drift_percent * (kTurnPerRange * length_m / now.scene_range_m +
                                           kTurnPerRadian * logRotation(step.rotation).norm() +
                                           kTurnPerSecond * toSeconds(now.time - before.time)),
                   now.lost_s > 0.0};
  if (now.has_gravity) {
    bound.shift_m += now.lost_s * (kCoastingSpeed + 0.5 * kCoastingAccel * now.lost_s);
    bound.turn_rad += kCoastingRate * now.lost_s * (now.restart ? 10.0 : 1.0);
  } else {
    bound.turn_rad += std::min(kPi, 2.0 * now.lost_s);
  }
  if (now.restart || !now.has_gravity)
    bound.shift_m += now.lost_s * (kUnseenSpeed + std::max(before.state.velocity.norm(),
                                                           now.state.velocity.norm()));
  return {number - 1, number, step, bound};
}

std::vector<DriftBound> driftBounds(const KeyframeMap& map) {
  std::vector<std::vector<const MapEdge*>> touching(map.nodes.size());
  for (const MapEdge& edge : map.edges) {
    touching[edge.earlier].push_back(&edge);
    touching[edge.later].push_back(&edge);
  }
  const Vector3d& newest = map.nodes.back().state.world_from_body.translation;
  std::vector<DriftBound> bounds(map.nodes.size(), {INFINITY});
  using QueueEntry = std::pair<double, std::size_t>;
  std::priority_queue<QueueEntry, std::vector<QueueEntry>, std::greater<>> open;
  bounds.back() = {};
  for (open.emplace(0.0, map.nodes.size() - 1); !open.empty();) {
    const auto [shift_m, node] = open.top();
    open.pop();
    if (shift_m > bounds[node].shift_m) continue;
    // An error of heading here swings the newest node about this one.
    const double lever_m = (map.nodes[node].state.world_from_body.translation - newest).norm();
    for (const MapEdge* edge : touching[node]) {
      const std::size_t next = edge->earlier + edge->later - node;
      const DriftBound further{
          shift_m + edge->bound.shift_m + std::min(edge->bound.turn_rad, 2.0) * lever_m,
          bounds[node].turn_rad + edge->bound.turn_rad, bounds[node].lost || edge->bound.lost};
      if (further.shift_m >= bounds[next].shift_m) continue;
      bounds[next] = further;
      open.emplace(further.shift_m, next);
    }
  }
  return bounds;
}

std::vector<bool> turnedBackSince(const KeyframeMap& map, double margin_m) {
  const Pose& newest = map.nodes.back().state.world_from_body;
  std::vector<bool> turned(map.nodes.size(), true);
  Eigen::AlignedBox3d visited(newest.translation);
  for (std::size_t node = map.nodes.size(); node-- > 0;) {
    const Pose& pose = map.nodes[node].state.world_from_body;
    visited.extend(pose.translation);
    const Vector3d detour = visited.sizes() - (newest.translation - pose.translation).cwiseAbs();
    if (detour.maxCoeff() > margin_m || pose.rotation.angularDistance(newest.rotation) > 0.5 * kPi)
      break;
    turned[node] = false;
  }
  return turned;
}

double halfAngleRad(const Camera& camera) {
  const Lens& lens = camera.lens.value();
  double widest = 0.0;
  for (const int x : {0, camera.width - 1}) {
    for (const int y : {0, camera.height - 1}) {
      const std::optional<Vector3d> ray = lens.unproject(Eigen::Vector2i(x, y).cast<double>());
      widest = std::max(widest, ray ? std::acos(ray->z()) : lens.validAngle());
    }
  }
  return widest;
}

bool mayOverlap(const ViewCone& then, const ViewCone& now, double radius_m,
                const DriftBound& drift) {
  const auto [near_m, far_m] = std::minmax(then.range_m, now.range_m);
  const double facing =
      (then.pose.rotation * Vector3d::UnitZ()).dot(now.pose.rotation * Vector3d::UnitZ());
  const double widest_rad =
      kWidestViewShare * (then.half_angle_rad + now.half_angle_rad) + drift.turn_rad;
  return far_m <= kWidestRangeRatio * near_m &&
         (then.pose.translation - now.pose.translation).norm() <= radius_m + drift.shift_m &&
         facing >= std::cos(std::min(kPi, widest_rad)) - 1e-9;
}

}  // namespace boresight
