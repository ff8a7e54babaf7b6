#pragma once

#include "io/log/playback.h"
#include "io/sync/camera_turn.h"

namespace boresight {

/// before_from_after and its information, from the bearings of the same features in both images,
/// whether or not the camera has also moved.
[[nodiscard]] std::pair<Quaterniond, Matrix3d> fitTurn(
    std::span<const std::pair<Vector3d, Vector3d>> bearings, double pixel_rad);

/// Over the frames from `first` up to `end`. The camera needs a lens. Times are on the IMU's clock,
/// by the rig's offset.
[[nodiscard]] std::vector<CameraTurn> measureTurns(const Playback& playback, std::size_t camera,
                                                   std::size_t first, std::size_t end);

}  // namespace boresight
