#pragma once

#include <memory>
#include <vector>

#include "core/image/image.h"
#include "core/params/params.h"
#include "core/rig/rig.h"

namespace boresight {

struct CrossMatch {
  Eigen::Vector2f in_parent;
  Eigen::Vector2f in_child;
};

struct OverlapPreview {
  std::size_t candidates = 0;  ///< The parent's features inside its box.
  std::vector<CrossMatch> matches;
};

/// Runs the real tracker on one pair of images of one link, and returns its cross-camera matches.
/// Threshold control is off, so that every cell of the grid is used.
[[nodiscard]] OverlapPreview previewOverlap(Rig rig, const Overlap& link, Params params,
                                            std::shared_ptr<const Image> parent,
                                            std::shared_ptr<const Image> child);

}  // namespace boresight
