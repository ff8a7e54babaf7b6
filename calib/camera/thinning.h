#pragma once

#include "calib/camera/capture.h"

namespace boresight {

inline constexpr std::size_t kMostViews = 70;

/// Keeps about kMostViews instants for each camera: sharp ones that add corners where there are
/// few, a tilt that is rare, or a link between cameras.
void thinViews(Capture& capture);

}  // namespace boresight
