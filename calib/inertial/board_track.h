#pragma once

#include "calib/bundle/board_pose.h"
#include "calib/camera/capture.h"
#include "calib/inertial/board_fix.h"
#include "core/inertial/imu_buffer.h"

namespace boresight {

/// One camera's fixes in time order, and its current extrinsics and time offset to the IMU.
struct BoardTrack {
  Camera camera;
  std::vector<BoardFix> fixes = {};
  /// The stamps of consecutive images between which the board has not moved, because the camera
  /// froze or the rig was at rest. Neither image gets a fix.
  std::vector<std::pair<Nanoseconds, Nanoseconds>> repeats = {};
  std::size_t partial = 0;  ///< Views of too small a part of a board without markers to place it.
  double error_px = 0.0;    ///< The median reprojection error of the fixes.
};

/// The camera must have a known lens.
[[nodiscard]] BoardTrack trackBoard(const Capture& capture, std::size_t camera,
                                    const Executor& executor);

/// Numbers all views of a symmetric board alike, by following the gyroscope from each to the next.
/// It needs the cameras' rotations and time offsets.
void numberAlike(const Board& board, std::span<BoardTrack> tracks, const ImuBuffer& imu,
                 const Vector3d& gyro_bias);

}  // namespace boresight
