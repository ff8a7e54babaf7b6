#pragma once

#include "workbench/batch/batch.h"

// A rig has no field for BatchCamera::radial_px, so the lens takes up as much of it as it can.
namespace boresight {

struct LensFold {
  /// The step of the lens's parameters that best stands in for each radial shape.
  Eigen::MatrixX3d lens_by_radial;
  /// A model that cannot fit the lens has other parameters for another spread of features. This is
  /// their covariance for a smooth error as large as the one that is left.
  Eigen::MatrixXd covariance;
  double left_px = 0.0;  ///< The RMS error that the lens's model then leaves.

  /// The covariance of the camera's block after the fold, from the calibration's before it. The
  /// block begins at `start`.
  [[nodiscard]] Eigen::MatrixXd cameraCovariance(const Eigen::MatrixXd& of_calibration,
                                                 Eigen::Index start) const;
};

/// Moves the camera's radial shapes into its lens, by a robust fit over its observations.
LensFold foldRadialShapes(Batch& batch, std::size_t camera);

}  // namespace boresight
