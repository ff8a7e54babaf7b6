#pragma once

#include <limits>
#include <optional>
#include <span>

#include "core/params/params.h"

namespace boresight {

/// One camera's track counts at the time that it is to detect.
struct CameraTrackCounts {
  /// The number of its tracks; empty until it has had the chance to find any.
  std::optional<std::size_t> held;
  /// How many of its features its children also track; empty if it has no child.
  std::optional<std::size_t> shared;
};

struct DetectionPlan {
  double threshold_factor = 1.0;
  std::size_t most_new = std::numeric_limits<std::size_t>::max();
};

/// Chooses the corner threshold and the number of new features for camera `turn`. `cameras` are in
/// detection order, parents first.
///
/// Both rules multiply the threshold by exp(gain * max(r - 1, 0) / 2), up to a limit. In the
/// paper's rule, r is the number of features that an earlier camera shares with its children,
/// divided by min_features. That suppresses the later camera even when it alone constrains some
/// direction, and the error grows. The balanced rule divides one budget into a quota for each
/// camera, passes what a starved camera cannot use to the others, and takes r from how full the
/// camera's own quota is. Every direction then keeps its strongest features.
[[nodiscard]] DetectionPlan planDetection(std::span<const CameraTrackCounts> cameras,
                                          std::size_t turn, const Params::Threshold& params);

}  // namespace boresight
