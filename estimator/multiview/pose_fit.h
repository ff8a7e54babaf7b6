#pragma once

#include <optional>
#include <span>
#include <vector>

#include "estimator/measurement/measurements.h"

// Estimates a rig's pose from observations of known points (multi-camera PnP). A PoseError is a
// rotation (left perturbation) and a translation, both in the points' frame.
namespace boresight {

using PoseMatrix = Eigen::Matrix<double, 6, 6>;
using PoseError = Eigen::Matrix<double, 6, 1>;

struct PointObservation {
  Vector3d point;
  Observation seen;
  Vector2d offset_px = Vector2d::Zero();  ///< Added to the reprojection error.
  Pose middle_from_row = {};  ///< The camera's motion from its pose to the observation's own time.
};

struct PoseFit {
  Pose frame_from_body;
  std::vector<double> errors_px = {};  ///< One for each observation; infinite if it faces away.
  std::size_t inliers = 0;
  double rms_px = 0.0;
  PoseMatrix information = PoseMatrix::Zero();  ///< For a pixel noise of 1 px.
};

[[nodiscard]] Pose movedBy(const Pose& frame_from_body, const PoseError& error);

/// The reprojection error in pixels. Empty if the point is far from the observed direction.
[[nodiscard]] std::optional<Vector2d> observationError(
    const PointObservation& observation, const Pose& frame_from_body, const Pose& body_from_middle,
    Eigen::Matrix<double, 2, 6>* by_pose = nullptr);

/// Gauss-Newton under a Cauchy loss of decreasing scale. The guess must be good to some tens of
/// pixels.
[[nodiscard]] PoseFit refinePose(std::span<const PointObservation> observations,
                                 std::span<const Pose> body_from_camera, const Pose& guess,
                                 double inlier_px);

/// The same, starting from the best of the guess and of P3P hypotheses (RANSAC with a fixed seed).
[[nodiscard]] PoseFit findPose(std::span<const PointObservation> observations,
                               std::span<const Pose> body_from_camera, const Pose& guess,
                               double inlier_px);

}  // namespace boresight
