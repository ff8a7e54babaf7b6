#pragma once

#include <Eigen/Core>

namespace boresight {

/// A point of a calibration board, as it was found in an image.
struct Corner {
  int id = 0;
  Eigen::Vector2d pixel;
};

}  // namespace boresight
