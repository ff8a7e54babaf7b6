#pragma once

#include "core/base/time.h"
#include "core/geometry/rotation.h"

namespace boresight {

/// How a camera turned between two images, judged by the images alone.
struct CameraTurn {
  Nanoseconds from = 0;
  Nanoseconds to = 0;
  Vector3d rate = Vector3d::Zero();  ///< The mean angular rate in the camera's frame, in rad/s.
  /// The rate's inverse covariance, up to one factor for all turns. Without a board, a rotation
  /// about some axes looks much like a translation. Only LinearRateFit reads it.
  Matrix3d information = Matrix3d::Zero();
};

}  // namespace boresight
