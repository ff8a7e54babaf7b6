#pragma once

#include <optional>

#include "estimator/smoother/window.h"

namespace boresight {

/// The turn of one camera on its mount since the frame before, if its settled features have all
/// jumped by one, against the pose that the IMU and the other cameras give.
[[nodiscard]] std::optional<Quaterniond> findKnock(const Window& window, std::size_t camera,
                                                   double outlier_px);

}  // namespace boresight
