#pragma once

#include "calib/camera/links.h"

namespace boresight {

/// Locates the board in each observation alone, and from the disagreement between those poses sets
/// each instant's exposures and their slack. With `merge`, observations that agree within their
/// noise share one exposure, provided that most pairs of the two cameras do. Also records the
/// disagreement in the links.
void arrangeExposures(Bundle& bundle, std::vector<CameraLink>& links, bool merge);

}  // namespace boresight
