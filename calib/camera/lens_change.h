#pragma once

#include "calib/camera/calibration.h"

namespace boresight {

/// How a new lens differs from the one before, over the part of the image where it has corners.
struct LensChange {
  /// The turn that best takes a pixel's old ray to its new one. A centre that has moved makes one.
  Quaterniond new_from_old;
  double rms_px = 0.0;  ///< What is left after that turn.
};

/// Empty unless both have a lens for one image size.
[[nodiscard]] std::optional<LensChange> lensChange(const CameraResult& now, const Camera& before);

}  // namespace boresight
