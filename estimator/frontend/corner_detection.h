#pragma once

#include "estimator/frontend/tracking_method.h"

namespace boresight {

// How the patch front end starts tracks at FAST corners of the last image.

/// Takes the best corner of each empty cell. If the plan allows fewer than that, the cells furthest
/// from any track come first.
void fillCells(CameraTracks& state, const DetectionRequest& request,
               const TrackingContext& context);
/// Starts a track in the middle fifth of the image, where a range finder points, if none is there.
void keepCentreFilled(CameraTracks& state, const Params& params, TrackId& next_id,
                      CameraReport& report);

}  // namespace boresight
