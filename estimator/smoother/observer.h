#pragma once

#include <optional>

#include "estimator/smoother/window.h"

namespace boresight {

/// The newest frame's pose, estimated only from its observations of ranged landmarks.
struct VisualPoseEstimate {
  Pose pose;
  /// Its difference from the frame's current pose: the larger of the rotation angle and of the
  /// translation divided by the median depth. The rotation alone would miss a wrong velocity.
  double disagreement_rad;
};

/// Computes the vision-only pose that the observer of Zhu et al. (2023, equation 19) compares with
/// the IMU's. Empty with too few landmarks.
[[nodiscard]] std::optional<VisualPoseEstimate> estimateVisualPose(const Window& window,
                                                                   double inlier_px);

}  // namespace boresight
