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

/// What the tracker itself makes of one link in one pair of images, with every cell of its grid in
/// use.
[[nodiscard]] OverlapPreview previewOverlap(Rig rig, const Overlap& link, Params params,
                                            std::shared_ptr<const Image> parent,
                                            std::shared_ptr<const Image> child);

}  // namespace boresight
