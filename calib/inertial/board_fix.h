#pragma once

#include "calib/target/detection.h"
#include "core/base/time.h"
#include "core/geometry/pose.h"

namespace boresight {

/// The board's pose as measured in one image.
struct BoardFix {
  std::size_t view = 0;  ///< An index into the capture's views.
  Nanoseconds stamp = 0;
  Detection detection;
  Pose camera_from_board;
};

}  // namespace boresight
