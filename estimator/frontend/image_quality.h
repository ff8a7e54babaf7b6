#pragma once

#include "core/image/image.h"
#include "estimator/report.h"

namespace boresight {

/// From a sample of about 5000 pixels.
[[nodiscard]] ImageQuality measureQuality(const Image& image);

}  // namespace boresight
