#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/rig/shared_view.h"

namespace boresight {

/// A link that could be made, and how much view it would share, from 0 to 1.
struct OverlapCandidate {
  Overlap link;
  double share = 0.0;
};

/// The maximum spanning forest by shared view, each tree rooted at its first camera. A candidate
/// may be used in either direction.
[[nodiscard]] std::vector<Overlap> chooseForest(const Rig& rig,
                                                std::span<const OverlapCandidate> candidates);

/// The boxes of one link, from the calibration.
[[nodiscard]] OverlapCandidate computeOverlap(const Camera& parent, const Camera& child,
                                              const DepthRange& depths);

/// The forest and its boxes. Cameras of different modality are not linked: their images differ too
/// much.
[[nodiscard]] std::vector<Overlap> computeOverlaps(const Rig& rig, const DepthRange& depths = {});

/// The link that shares the most view with `child` and can join `forest`, if there is one.
[[nodiscard]] std::optional<Overlap> findParent(const Rig& rig, std::span<const Overlap> forest,
                                                const std::string& child);

/// The rig's stated overlaps, else the computed ones.
[[nodiscard]] std::vector<Overlap> effectiveOverlaps(const Rig& rig);

/// Why `link` cannot join the forest `others`, if it cannot.
[[nodiscard]] std::optional<RigFault> findFault(const Rig& rig, std::span<const Overlap> others,
                                                const Overlap& link);

/// Why a valid link will match nothing, if the rig says so.
[[nodiscard]] std::optional<RigFault> findDoubt(const Rig& rig, const Overlap& link,
                                                const DepthRange& depths = {});

}  // namespace boresight
