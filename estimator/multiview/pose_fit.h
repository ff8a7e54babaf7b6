#pragma once

#include <optional>
#include <span>
#include <vector>

#include "estimator/measurement/measurements.h"

// The pose of a rig from its sightings of known points. Its error is a turn on the left and a
// shift, both in the points' frame.
namespace boresight {

using PoseMatrix = Eigen::Matrix<double, 6, 6>;
using PoseError = Eigen::Matrix<double, 6, 1>;

struct PointSighting {
  Vector3d point;
  Observation seen;
  Vector2d offset_px = Vector2d::Zero();  ///< Added to its error.
  Pose middle_from_row = {};  ///< The camera's motion from its pose to the sighting's own time.
};

struct PoseFit {
  Pose frame_from_body;
  std::vector<double> errors_px = {};  ///< Of each sighting; infinite if it faces away.
  std::size_t inliers = 0;
  double rms_px = 0.0;
  PoseMatrix information = PoseMatrix::Zero();  ///< For an error of one pixel.
};

[[nodiscard]] Pose movedBy(const Pose& frame_from_body, const PoseError& error);

/// In pixels. Empty if the point lies in quite another direction.
[[nodiscard]] std::optional<Vector2d> sightingError(const PointSighting& sighting,
                                                    const Pose& frame_from_body,
                                                    const Pose& body_from_middle,
                                                    Eigen::Matrix<double, 2, 6>* by_pose = nullptr);

/// Gauss-Newton under a Cauchy loss that narrows, from a guess that is good to some tens of pixels.
[[nodiscard]] PoseFit refinePose(std::span<const PointSighting> sightings,
                                 std::span<const Pose> body_from_camera, const Pose& guess,
                                 double inlier_px);

/// The same, from the best of the guess and of seeded samples of three sightings (RANSAC).
[[nodiscard]] PoseFit findPose(std::span<const PointSighting> sightings,
                               std::span<const Pose> body_from_camera, const Pose& guess,
                               double inlier_px);

}  // namespace boresight
