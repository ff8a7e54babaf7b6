#pragma once

#include <map>

#include "calib/bundle/bundle.h"

namespace boresight {

struct CameraCovariance {
  Eigen::MatrixXd lens;
  Matrix6d mount = Matrix6d::Zero();  ///< Of a step of `moved`.
};

/// How far a solved bundle can be trusted.
struct Uncertainty {
  std::vector<CameraCovariance> cameras;
  Vector3d bow_deviation;
  /// The factor on the deviations that independent corners would give. It is measured from how much
  /// the result moves when single instants are left out, so errors that the corners of one view
  /// share do count.
  double inflation = 1.0;
  /// By view: each corner's error when everything is fitted without that instant, but the board's
  /// pose.
  std::map<std::size_t, std::vector<double>> held_out_px;
};

/// Each instant is left out by one Gauss-Newton step from the solution, not by a new solve.
[[nodiscard]] Uncertainty assess(const Bundle& bundle);

/// The deviation of the lens's scale near its axis, as a share of that scale.
[[nodiscard]] double focalUncertainty(const Lens& lens, const Eigen::MatrixXd& covariance);

/// For cells across and down the image, the deviation in pixels of where a ray is projected; NaN
/// where the lens is not valid. A turn of the whole camera is not counted, since its pose absorbs
/// that; the turn is fitted where `weights` say there were corners.
[[nodiscard]] Eigen::ArrayXXd projectionUncertainty(const Lens& lens, const Vector2d& size,
                                                    const Eigen::MatrixXd& covariance,
                                                    const Eigen::ArrayXXd& weights);

}  // namespace boresight
