#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/base/time.h"
#include "core/image/image.h"

namespace boresight {

struct StampedImage {
  std::optional<Nanoseconds> time;     ///< On the camera's own clock; empty if it took no image.
  std::shared_ptr<const Image> image;  ///< Null, too, if the image was lost.
};

/// The images that a rig took at about the same instant: one entry for each of its cameras.
using Frame = std::vector<StampedImage>;

}  // namespace boresight
