#pragma once

#include "calib/camera/links.h"

namespace boresight {

/// Finds the board in each shot alone, and from how those poses disagree sets the exposures of each
/// instant and their slack. With `merge`, shots that agree as well as their noise allows share one
/// exposure, provided that their cameras mostly do. It notes the disagreement in the links.
void arrangeExposures(Bundle& bundle, std::vector<CameraLink>& links, bool merge);

}  // namespace boresight
