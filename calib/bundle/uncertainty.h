#pragma once

#include <map>

#include "calib/bundle/bundle.h"

namespace boresight {

struct CameraCovariance {
  Eigen::MatrixXd lens;
  Matrix6d mount = Matrix6d::Zero();  ///< The covariance of a step of `moved`.
};

/// How far a solved bundle can be trusted.
struct Uncertainty {
  std::vector<CameraCovariance> cameras;
  Vector3d bow_deviation;
  /// The ratio of the deviations to those that independent corner errors would give. It comes from
  /// a jackknife over the instants, so it accounts for errors that are correlated within a view.
  double inflation = 1.0;
  /// Leave-one-out errors by view: each corner's error when everything except the board's pose is
  /// fitted without that instant.
  std::map<std::size_t, std::vector<double>> held_out_px;
};

/// Each instant is left out by one Gauss-Newton step from the solution, not by a new solve.
[[nodiscard]] Uncertainty assess(const Bundle& bundle);

/// The relative deviation of the lens's scale near its optical axis.
[[nodiscard]] double focalUncertainty(const Lens& lens, const Eigen::MatrixXd& covariance);

/// The projection uncertainty in pixels on a grid of cells over the image; NaN where the lens is
/// not valid. A rotation of the whole camera is not counted, since its pose absorbs that. The
/// rotation is fitted over the cells by `weights`, which say where there were corners.
[[nodiscard]] Eigen::ArrayXXd projectionUncertainty(const Lens& lens, const Vector2d& size,
                                                    const Eigen::MatrixXd& covariance,
                                                    const Eigen::ArrayXXd& weights);

}  // namespace boresight
