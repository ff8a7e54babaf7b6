#pragma once

#include <limits>
#include <optional>
#include <span>

#include "core/params/params.h"

namespace boresight {

/// What one camera holds when its turn to detect comes.
struct CameraSupply {
  /// Its tracks; empty until it has had the chance to find any.
  std::optional<std::size_t> held;
  /// Its features that its children track too; empty if it has no child.
  std::optional<std::size_t> shared;
};

struct DetectionPlan {
  double threshold_factor = 1.0;
  std::size_t most_new = std::numeric_limits<std::size_t>::max();
};

/// How choosy one camera is to be. `cameras` stand in the order of detection, parents first.
///
/// Both rules multiply the threshold by exp(gain * max(r - 1, 0) / 2), up to a limit. In the
/// paper's, r is what an earlier camera shares with its children, over min_features. That blinds
/// the later camera just when it alone constrains some direction, and the error grows. The balanced
/// rule gives each camera a quota of one budget, with what a starved camera cannot use passing to
/// the others, and takes r from how full the camera's own quota is. Every direction keeps its
/// features, and they are the strong ones.
[[nodiscard]] DetectionPlan planDetection(std::span<const CameraSupply> cameras, std::size_t turn,
                                          const Params::Threshold& params);

}  // namespace boresight
