#pragma once

#include "io/log/playback.h"
#include "io/sync/camera_turn.h"

namespace boresight {

/// The rotation before_from_after and its information matrix, from the bearings of the same
/// features in two images. It holds with or without translation. `pixel_rad` is the angle of one
/// pixel.
[[nodiscard]] std::pair<Quaterniond, Matrix3d> fitTurn(
    std::span<const std::pair<Vector3d, Vector3d>> bearings, double pixel_rad);

/// Measures the camera's angular velocity from its images alone, over the frames [first, end). The
/// camera needs a lens. Times are moved to the IMU's clock by the rig's time offset.
[[nodiscard]] std::vector<CameraTurn> measureTurns(const Playback& playback, std::size_t camera,
                                                   std::size_t first, std::size_t end);

}  // namespace boresight
