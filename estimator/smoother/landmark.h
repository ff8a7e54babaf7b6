#pragma once

#include <optional>
#include <vector>

#include "estimator/measurement/measurements.h"
#include "estimator/multiview/reprojection.h"

namespace boresight {

/// An observation in one frame of the window.
struct LandmarkObservation {
  std::size_t frame = 0;
  Observation seen;
};

/// Estimates one landmark's pixel noise from its recent reprojection errors, with exponential
/// forgetting.
class PixelNoiseEstimate {
 public:
  void add(const Vector2d& error_px);
  /// The variance of an observation along each axis, in square pixels. It starts at `noise_px`
  /// squared.
  [[nodiscard]] double variance(double noise_px) const;
  /// Whether the landmark has been an inlier so often that it is unlikely to be on a moving object.
  [[nodiscard]] bool isSettled() const;

 private:
  double squares_ = 0.0;
  double count_ = 0.0;
};

/// A point in anchored inverse-depth form. The anchor frame is fixed to the host frame's body, and
/// its z axis initially points at the landmark, so the form is regular for any lens and at
/// infinity.
struct Landmark {
  TrackId id = 0;
  std::size_t host = 0;
  Pose body_from_anchor;
  Vector3d point = Vector3d::Zero();  ///< (x / z, y / z, 1 / z)
  /// A weak prior draws the inverse depth here until the observations determine it.
  double expected_inverse_depth = 0.0;
  bool ranged = false;                            ///< The observations determine its depth.
  bool tracked = false;                           ///< Seen in its camera's last image.
  std::vector<LandmarkObservation> observations;  ///< Oldest first.
  PixelNoiseEstimate noise;

  /// Anchors it at a camera of `frame`, along a bearing of that camera.
  void anchorAt(std::size_t frame, const Pose& body_from_camera, const Vector3d& bearing,
                double inverse_range);
};

/// A camera in the world.
struct Viewpoint {
  explicit Viewpoint(const Pose& world_from_camera)
      : camera_from_world(world_from_camera.rotation.conjugate().toRotationMatrix()),
        position(world_from_camera.translation) {}

  Matrix3d camera_from_world;
  Vector3d position;
};

/// A landmark in the world, in homogeneous coordinates (scaled, inverse_depth).
struct WorldPoint {
  WorldPoint(const Landmark& landmark, const Pose& world_from_host);

  /// The point in the camera's frame, times the inverse depth.
  [[nodiscard]] Vector3d seenFrom(const Viewpoint& view) const {
    return view.camera_from_world * (scaled - inverse_depth * view.position);
  }

  /// Chain rule: from the Jacobian of some f with respect to seenFrom(view), computes those with
  /// respect to the landmark's point and its host's pose. The Jacobian with respect to the viewer's
  /// pose is -`by_host`, since only the relative pose matters.
  template <int Rows>
  void chain(const Eigen::Matrix<double, Rows, 3>& by_seen, const Viewpoint& view,
             Eigen::Matrix<double, Rows, 3>& by_point,
             Eigen::Matrix<double, Rows, 6>& by_host) const {
    const Eigen::Matrix<double, Rows, 3> by_world = by_seen * view.camera_from_world;
    by_point.template leftCols<2>() = by_world * anchor.camera_from_world.topRows<2>().transpose();
    by_point.col(2) = by_world * (anchor.position - view.position);
    by_host.template leftCols<3>() = -by_world * skew(scaled);
    by_host.template rightCols<3>() = inverse_depth * by_world;
  }

  Viewpoint anchor;
  Vector3d scaled;
  double inverse_depth;
};

/// The whitened residual of a landmark's inverse range against the range finder's, with its
/// Jacobians.
struct RangeError {
  RangeError(const RangePrior& prior, const WorldPoint& point, const Viewpoint& view);

  double value;
  Eigen::RowVector3d by_point;
  Eigen::Matrix<double, 1, 6> by_host;
};

}  // namespace boresight
