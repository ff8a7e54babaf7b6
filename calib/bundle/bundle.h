#pragma once

#include <vector>

#include "calib/bundle/board_pose.h"

namespace boresight {

struct BundleCamera {
  LensGuess lens;
  Vector2d size;  ///< The image size in pixels.
  Pose rig_from_camera;
  bool anchor = true;     ///< Its pose is held constant, and so defines the frame of its group.
  double noise_px = 1.0;  ///< The deviation of a corner along each axis.
  /// The fraction by which markers appear larger than stated. Exposure and blur make it differ
  /// between cameras.
  double growth = 0.0;
  std::string name = {};  ///< For diagnostics.
};

/// One camera's observation of the board: the corners that it found at one instant.
struct BoardObservation {
  std::size_t view = 0;  ///< An index into the capture's views.
  std::size_t camera = 0;
  std::size_t exposure = 0;
  std::vector<Corner> corners;
};

/// Where the board was for the cameras that were exposed together.
struct BoardExposure {
  Pose rig_from_board;
  /// The prior deviation of the step from the instant's first exposure to this one.
  Vector6d slack = Vector6d::Ones();
};

/// The board's pose and its observations at one time. Synchronised cameras share one exposure.
/// Others get one each, tied loosely enough to give the extrinsics without biasing the intrinsics.
struct Instant {
  std::vector<BoardExposure> exposures;
  std::vector<BoardObservation> observations;
};

/// Everything that is solved for, and the corners that it must fit.
struct Bundle {
  const Board* board = nullptr;
  Vector3d bow = Vector3d::Zero();
  std::vector<BundleCamera> cameras;
  std::vector<Instant> instants;

  [[nodiscard]] BoardShape shape(std::size_t camera) const {
    return {bow.x(), bow.y(), bow.z(), cameras[camera].growth};
  }
  [[nodiscard]] Pose cameraFromBoard(const Instant& instant,
                                     const BoardObservation& observation) const {
    return cameras[observation.camera].rig_from_camera.inverse() *
           instant.exposures[observation.exposure].rig_from_board;
  }
  /// Projected minus detected position; infinite for a corner that the lens cannot project.
  [[nodiscard]] std::vector<Vector2d> errors(const Instant& instant,
                                             const BoardObservation& observation,
                                             std::span<const Corner> corners) const;
  /// Sets each camera's noise from the median of its errors.
  void measureNoise();
};

/// Minimises the robust reprojection error. False if the lenses cannot project the corners.
[[nodiscard]] bool adjust(Bundle& bundle, int most_iterations);

}  // namespace boresight
