#pragma once

#include <optional>

#include "estimator/smoother/window.h"

namespace boresight {

/// Detects a knock: a sudden rotation of one camera on its mount since the frame before. Returns
/// the rotation if it explains a jump of nearly all of that camera's settled features, relative to
/// the pose that the IMU and the other cameras give.
[[nodiscard]] std::optional<Quaterniond> findKnock(const Window& window, std::size_t camera,
                                                   double outlier_px);

}  // namespace boresight
