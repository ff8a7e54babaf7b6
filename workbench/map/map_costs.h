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

/// A relative-pose residual on the blocks (earlier pose, later pose). The edge's drift bound counts
/// as `sigmas` standard deviations.
[[nodiscard]] std::unique_ptr<ceres::CostFunction> edgeCost(const MapEdge& edge, double sigmas);

/// A roll and pitch prior on one pose block: it keeps the direction of gravity that `live` has.
[[nodiscard]] std::unique_ptr<ceres::CostFunction> tiltCost(const Pose& live);

/// The reprojection error on the blocks (pose, world point, camera correction). The correction is a
/// small rotation vector and a relative change of focal length.
[[nodiscard]] std::unique_ptr<ceres::CostFunction> mapReprojectionCost(const Observation& seen,
                                                                       const Pose& body_from_camera,
                                                                       double noise_px);

/// The preintegrated IMU residual on the blocks (earlier pose, earlier motion, later pose, later
/// motion).
[[nodiscard]] std::unique_ptr<ceres::CostFunction> inertialCost(
    std::shared_ptr<const InertialFactor> factor);

}  // namespace boresight
