#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <vector>

#include "core/base/time.h"
#include "core/image/image.h"

namespace boresight {

struct StampedImage {
  std::optional<Nanoseconds> time;     ///< On the camera's own clock; empty if it took no image.
  std::shared_ptr<const Image> image;  ///< Null if it took none, or if the image was lost.
};

/// The images that a rig took at about the same instant: one entry for each of its cameras.
using Frame = std::vector<StampedImage>;

/// Images within this time of the earliest are one frame.
inline constexpr Nanoseconds kWidestFrame = 20 * kMillisecond;
/// The same, for a rig that has a camera of that period.
[[nodiscard]] constexpr Nanoseconds frameWidthAt(Nanoseconds period) {
  return std::min(kWidestFrame, period / 5 * 2);
}

}  // namespace boresight
