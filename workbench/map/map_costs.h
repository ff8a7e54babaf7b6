#pragma once

#include <array>
#include <memory>

#include <ceres/cost_function.h>

#include "workbench/map/keyframe_map.h"

// The whitened residuals of the map.
namespace boresight {

/// A node's unknowns. A pose is a quaternion (x, y, z, w) and a position; motion is the velocity,
/// and the gyroscope's and the accelerometer's bias.
struct NodeBlocks {
  explicit NodeBlocks(const NavState& state);

  [[nodiscard]] static NavState stateOf(const double* pose, const double* motion);

  std::array<double, 7> pose{};
  std::array<double, 9> motion{};
};

/// Of the earlier pose and the later. The edge's bound counts as that many deviations.
[[nodiscard]] std::unique_ptr<ceres::CostFunction> edgeCost(const MapEdge& edge, double sigmas);

/// Of a pose: gravity points where the estimator had it.
[[nodiscard]] std::unique_ptr<ceres::CostFunction> tiltCost(const Pose& live);

/// Of a pose, a point in the world, and the camera's further turn and zoom (four numbers).
[[nodiscard]] std::unique_ptr<ceres::CostFunction> sightingCost(const Observation& seen,
                                                                const Pose& body_from_camera,
                                                                double noise_px);

/// Of the earlier pose and motion, and of the later.
[[nodiscard]] std::unique_ptr<ceres::CostFunction> inertialCost(
    std::shared_ptr<const InertialFactor> factor);

}  // namespace boresight
