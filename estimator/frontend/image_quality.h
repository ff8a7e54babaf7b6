#pragma once

#include "core/image/image.h"
#include "estimator/report.h"

namespace boresight {

/// From a sample of about 5000 pixels.
[[nodiscard]] ImageQuality measureQuality(const Image& image);

enum class ImageFault : std::uint8_t { kNone, kDark, kBright, kBlurred };

/// Where several faults apply, returns the first in the enum's order, since it tends to cause the
/// others.
[[nodiscard]] ImageFault findImageFault(const ImageQuality& quality);

}  // namespace boresight
