#pragma once

#include "calib/inertial/board_track.h"
#include "core/inertial/preintegration.h"

namespace boresight {

/// The IMU's state at an image, or at a few that were taken together. The world is the board's
/// frame.
struct Knot {
  Nanoseconds time = 0;
  Pose board_from_imu;
  Vector3d velocity = Vector3d::Zero();
  std::size_t bias = 0;  ///< The period that it lies in.
  bool linked = false;   ///< The IMU ties it to the knot before.
};

/// The biases are constant over half a second, and walk from one such period to the next.
struct BiasPeriod {
  Nanoseconds start = 0;
  ImuBias bias;
};

struct ChainShot {
  std::size_t camera = 0;
  std::size_t knot = 0;
  BoardFix fix;
  std::vector<Corner> corners = {};  ///< Those of the fix that fit one pose.
  bool used = true;
};

struct ChainCamera {
  Camera camera;  ///< With the lens that it came with.
  LensGuess lens;
  BoardShape shape = BoardShape::Zero();
  double noise_px = 1.0;  ///< Of a corner along each axis, about its own view's best pose.
  double excess = 1.0;    ///< How many times further its views stray than that noise explains.
};

/// Everything that a camera-IMU calibration solves for, and the measurements that it must fit.
struct Chain {
  const Board* board = nullptr;
  ImuBuffer imu;  ///< With the matrices below applied.
  ImuNoise noise;
  double gyro_excess = 1.0;  ///< How many times noisier than `noise` it turns out.
  double accel_excess = 1.0;
  Matrix3d gyro_matrix = Matrix3d::Identity();
  Matrix3d accel_matrix = Matrix3d::Identity();  ///< Lower triangular: it defines the IMU's frame.
  Vector3d gravity = gravityInWorld();
  double scale = 1.0;  ///< Of the real board over the stated one.
  std::vector<ChainCamera> cameras = {};
  std::vector<Knot> knots = {};
  std::vector<BiasPeriod> biases = {};
  std::vector<ChainShot> shots = {};  ///< In the order of their knots.

  /// Lays knots anew along the tracks' fixes, leaving out those that the IMU does not cover.
  void lay(std::span<const BoardTrack> tracks, const Vector3d& gyro_bias);
  /// Corrects `imu` anew, after the matrices have changed.
  void correct(std::span<const ImuSample> samples);
  /// Gives the board another scale, and stretches the path with it.
  void rescale(double new_scale);

  [[nodiscard]] Preintegration integrate(std::size_t knot, Nanoseconds until) const;
  [[nodiscard]] Nanoseconds exposureOf(const ChainShot& shot) const {
    return shot.fix.stamp + cameras[shot.camera].camera.time_offset;
  }
  /// Projected less found; infinite for a corner that the lens cannot project.
  [[nodiscard]] std::vector<Vector2d> errors(std::size_t camera, std::span<const Corner> corners,
                                             const Pose& camera_from_board) const;
};

}  // namespace boresight
