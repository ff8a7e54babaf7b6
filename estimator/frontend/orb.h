#pragma once

#include <vector>

#include "core/params/params.h"
#include "estimator/keypoint.h"
#include "estimator/pixels/pyramid.h"

namespace boresight {

/// FAST corners at each of several sizes of the image, spread evenly, with oriented descriptors.
[[nodiscard]] std::vector<Keypoint> findOrb(const Pyramid& pyramid, const Params& params);

}  // namespace boresight
