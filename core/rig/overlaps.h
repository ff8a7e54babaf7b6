#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/rig/rig.h"

namespace boresight {

/// The distances at which the scene is expected.
struct DepthRange {
  double near_m = 1.0;
  double far_m = 100.0;
};

/// The forest that links the most shared view, each tree rooted at its first camera. Cameras of
/// different modality are not linked, since their images do not look alike.
[[nodiscard]] std::vector<Overlap> computeOverlaps(const Rig& rig, const DepthRange& depths = {});

/// The rig's stated overlaps, else the computed ones.
[[nodiscard]] std::vector<Overlap> effectiveOverlaps(const Rig& rig);

/// Why `link` cannot join the forest `others`, if it cannot.
[[nodiscard]] std::optional<RigFault> findFault(const Rig& rig, std::span<const Overlap> others,
                                                const Overlap& link);

}  // namespace boresight
