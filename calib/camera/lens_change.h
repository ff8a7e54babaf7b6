#pragma once

#include "calib/camera/calibration.h"

namespace boresight {

/// How a new lens differs from the one before, over the part of the image where it has corners.
struct LensChange {
  /// The rotation that best maps a pixel's old ray to its new one. It is not the identity if the
  /// principal point has moved.
  Quaterniond new_from_old;
  double rms_px = 0.0;  ///< The residual after that rotation.
};

/// Empty unless both have a lens for one image size.
[[nodiscard]] std::optional<LensChange> lensChange(const CameraResult& now, const Camera& before);

}  // namespace boresight
