#pragma once

#include <span>

#include "core/rig/rig.h"
#include "io/report/finding.h"

namespace boresight {

using Projection = Eigen::Matrix<double, 3, 4>;

/// ROS's calibration of one camera, from a message or a file.
struct CameraInfo {
  std::string name;
  Place place;
  std::string frame;  ///< Of a message. ROS wants the left camera's for both of a pair.
  int width = 0;
  int height = 0;
  std::string model;
  std::vector<double> distortion;
  Matrix3d matrix = Matrix3d::Zero();
  Matrix3d rectification = Matrix3d::Identity();  ///< rectified_from_camera
  Projection projection =
      Projection::Zero();  ///< From the rectified frame of a pair's left camera.
  Eigen::Vector2i binning = Eigen::Vector2i::Zero();
  Box region;  ///< The region of interest on the sensor, before binning; empty for all of it.

  /// The camera of the images as they are delivered, at the origin. Throws an Error.
  [[nodiscard]] Camera camera(Findings& notices) const;
  /// The calibration of the rectified images.
  [[nodiscard]] CameraInfo rectified() const;
  /// The same as a mode, in the raw camera's frame. Empty if there is no valid rectification.
  [[nodiscard]] std::optional<CameraMode> rectifiedMode() const;
  /// Whether it is the second camera of a rectified pair.
  [[nodiscard]] bool hasBaseline() const;
};

/// `infos` are those of the rig's cameras. Cameras of one device that share a rectified view, with
/// baselines between them, are placed in one group, and each of the others in its own.
void placeStereoPairs(std::span<const std::optional<CameraInfo>> infos, Rig& rig,
                      Findings& notices);

/// The rig of these cameras, which knows no IMU.
[[nodiscard]] Rig rigOfCameraInfos(std::span<const std::optional<CameraInfo>> infos,
                                   Findings& notices);

/// ROS's links have x forward, y left and z up, and its optical frames are the cameras' (REP 103).
[[nodiscard]] inline Pose linkFromOptical() { return {Quaterniond(0.5, -0.5, 0.5, -0.5)}; }

/// The centre of a rectified camera: P = K [I | -centre].
[[nodiscard]] Vector3d centreOf(const Projection& projection);

}  // namespace boresight
