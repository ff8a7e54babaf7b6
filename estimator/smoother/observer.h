#pragma once

#include <optional>

#include "estimator/smoother/window.h"

namespace boresight {

/// The newest frame's pose by its sightings of ranged landmarks alone.
struct VisualOpinion {
  Pose pose;
  /// From the pose that the frame has: the larger of the turn, and of the shift as the nearer half
  /// of the scene sees it. The turn alone would miss a wrong velocity.
  double disagreement_rad;
};

/// What the observer of Zhu et al. (2023, equation 19) compares. Empty with too few landmarks.
[[nodiscard]] std::optional<VisualOpinion> askCameras(const Window& window, double inlier_px);

}  // namespace boresight
