#pragma once

#include "io/exchange/camera_info.h"
#include "io/exchange/export_draft.h"

// Cameras as OpenCV and ROS describe them, for the exports to both.
namespace boresight {

/// Gives each camera a lens that OpenCV has, and describes it as a single, unrectified camera.
[[nodiscard]] std::vector<CameraInfo> cameraInfosOf(ExportDraft& draft);

/// Turns both so that x runs along the baseline and z lies between their axes, and gives them one
/// pinhole. Returns false for cameras that would be turned too far.
bool rectifyPair(const Camera& left, const Camera& right, CameraInfo& left_info,
                 CameraInfo& right_info);

}  // namespace boresight
