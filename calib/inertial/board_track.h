#pragma once

#include "calib/bundle/board_pose.h"
#include "calib/camera/capture.h"
#include "core/inertial/imu_buffer.h"

namespace boresight {

/// Where one image puts the board.
struct BoardFix {
  std::size_t view = 0;  ///< In the capture.
  Nanoseconds stamp = 0;
  Detection detection;
  Pose camera_from_board;
};

/// One camera's fixes in time, and how it sits against the IMU as far as that is known.
struct BoardTrack {
  Camera camera;
  std::vector<BoardFix> fixes = {};
  /// The stamps of images that show the board where the one before did, and of that one. They come
  /// of a freeze or of rest, and have no fix.
  std::vector<std::pair<Nanoseconds, Nanoseconds>> repeats = {};
  std::size_t partial = 0;  ///< Views of too little of a board without markers to tell which part.
  double error_px = 0.0;    ///< How far a usual corner lies from its fix.
};

/// The camera must have a known lens.
[[nodiscard]] BoardTrack trackBoard(const Capture& capture, std::size_t camera,
                                    const Executor& executor);

/// Numbers all views of a symmetric board alike, by following the gyroscope from each to the next.
/// It needs the cameras' rotations and time offsets.
void numberAlike(const Board& board, std::span<BoardTrack> tracks, const ImuBuffer& imu,
                 const Vector3d& gyro_bias);

}  // namespace boresight
