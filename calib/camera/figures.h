#pragma once

#include "calib/camera/calibration.h"
#include "io/report/canvas.h"

namespace boresight {

/// Each of these draws a plot over the image area of one camera, with a legend below.
void drawCoverage(Canvas& canvas, const Area& area, const CameraCalibration& calibration,
                  std::size_t camera);
void drawResiduals(Canvas& canvas, const Area& area, const CameraCalibration& calibration,
                   std::size_t camera);
void drawUncertainty(Canvas& canvas, const Area& area, const CameraCalibration& calibration,
                     std::size_t camera);

/// A bar for each of the camera's views. Returns where each view's bar stands.
std::vector<std::pair<std::size_t, Area>> drawViewErrors(Canvas& canvas, const Area& area,
                                                         const CameraCalibration& calibration,
                                                         std::size_t camera,
                                                         std::optional<std::size_t> selected = {});

/// The cameras, joined by the views that they share.
void drawLinks(Canvas& canvas, const Area& area, const CameraCalibration& calibration);

}  // namespace boresight
