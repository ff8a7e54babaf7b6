#pragma once

#include <vector>

#include "calib/bundle/board_pose.h"

namespace boresight {

struct BundleCamera {
  LensGuess lens;
  Vector2d size;  ///< Of its images.
  Pose rig_from_camera;
  bool anchor = true;     ///< Its pose stays, and so defines the frame of its group.
  double noise_px = 1.0;  ///< The deviation of a corner along each axis.
  /// The share by which markers appear larger. Exposure and blur make it differ between cameras.
  double growth = 0.0;
};

/// The corners that one camera has of one instant.
struct Shot {
  std::size_t view = 0;  ///< In the capture.
  std::size_t camera = 0;
  std::size_t exposure = 0;
  std::vector<Corner> corners;
};

/// Where the board was for the cameras that were exposed together.
struct BoardExposure {
  Pose rig_from_board;
  /// The deviation of the step to here from the instant's first exposure.
  Vector6d slack = Vector6d::Ones();
};

/// One exposure, if the cameras are in step. Otherwise several, which are tied loosely enough to
/// place the cameras without bending their lenses.
struct Instant {
  std::vector<BoardExposure> exposures;
  std::vector<Shot> shots;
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
  [[nodiscard]] Pose cameraFromBoard(const Instant& instant, const Shot& shot) const {
    return cameras[shot.camera].rig_from_camera.inverse() *
           instant.exposures[shot.exposure].rig_from_board;
  }
  /// Projected less found; infinite for a corner that the lens cannot project.
  [[nodiscard]] std::vector<Vector2d> errors(const Instant& instant, const Shot& shot,
                                             std::span<const Corner> corners) const;
  /// Sets each camera's noise from the median of its errors.
  void measureNoise();
};

/// Minimises the robust reprojection error. False if the lenses cannot project the corners.
[[nodiscard]] bool adjust(Bundle& bundle, int most_iterations);

}  // namespace boresight
