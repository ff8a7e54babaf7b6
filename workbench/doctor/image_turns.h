#pragma once

#include "io/log/playback.h"

namespace boresight {

/// How a camera turned between two images, by the images alone.
struct ImageTurn {
  Nanoseconds from = 0;  ///< On the IMU's clock, by the rig's offset.
  Nanoseconds to = 0;
  Vector3d rate = Vector3d::Zero();  ///< In the camera's frame.
  /// Of the rate, up to one factor for all turns. A turn about some axes looks much like a shift.
  Matrix3d information = Matrix3d::Zero();
};

/// before_from_after and its information, from the bearings of the same features in both images,
/// whether or not the camera has also moved.
[[nodiscard]] std::pair<Quaterniond, Matrix3d> fitTurn(
    std::span<const std::pair<Vector3d, Vector3d>> bearings, double pixel_rad);

/// Over the frames from `first` up to `end`. The camera needs a lens.
[[nodiscard]] std::vector<ImageTurn> measureTurns(const Playback& playback, std::size_t camera,
                                                  std::size_t first, std::size_t end);

}  // namespace boresight
