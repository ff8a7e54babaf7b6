#pragma once

#include <memory>

#include "calib/bundle/board_pose.h"
#include "calib/inertial/board_fix.h"
#include "core/inertial/imu_buffer.h"
#include "core/inertial/preintegration.h"

namespace boresight {

struct BoardTrack;
struct Camera;

/// The IMU's state at an image, or at a few that were taken together. The world is the board's
/// frame.
struct Knot {
  Nanoseconds time = 0;
  Pose board_from_imu;
  Vector3d velocity = Vector3d::Zero();
  std::size_t bias = 0;  ///< An index into the chain's bias periods.
  bool linked = false;   ///< The IMU ties it to the knot before.
};

/// The biases are constant over half a second, and walk from one such period to the next.
struct BiasPeriod {
  Nanoseconds start = 0;
  ImuBias bias;
};

struct ChainObservation {
  std::size_t camera = 0;
  std::size_t knot = 0;
  BoardFix fix;
  std::vector<Corner> corners = {};  ///< The inliers among the fix's corners.
  bool used = true;
};

struct ChainCamera {
  explicit ChainCamera(const Camera& camera);

  /// The camera with the solved pose and time offset. It keeps the initial lens.
  [[nodiscard]] Camera placed() const;

  std::shared_ptr<const Camera> initial;
  Lens initial_lens;
  Vector2d size;  ///< The image size in pixels.
  Pose body_from_camera;
  Nanoseconds time_offset = 0;
  LensGuess lens;
  BoardShape shape = BoardShape::Zero();
  double noise_px = 1.0;  ///< A corner's deviation along each axis, about its view's best pose.
  double excess = 1.0;    ///< The factor by which its views' residuals exceed that noise.
};

/// Everything that a camera-IMU calibration solves for, and the measurements that it must fit.
struct Chain {
  const Board* board = nullptr;
  ImuBuffer imu;  ///< With the matrices below applied.
  ImuNoise noise;
  double gyro_excess = 1.0;  ///< The factor by which the residuals exceed `noise`.
  double accel_excess = 1.0;
  Matrix3d gyro_matrix = Matrix3d::Identity();
  Matrix3d accel_matrix = Matrix3d::Identity();  ///< Lower triangular: it defines the IMU's frame.
  Vector3d gravity = gravityInWorld();
  double scale = 1.0;  ///< The real board's size over its stated size.
  std::vector<ChainCamera> cameras = {};
  std::vector<Knot> knots = {};
  std::vector<BiasPeriod> biases = {};
  std::vector<ChainObservation> observations = {};  ///< In the order of their knots.

  /// Rebuilds the knots along the tracks' fixes, leaving out fixes that the IMU does not cover.
  void lay(std::span<const BoardTrack> tracks, const Vector3d& gyro_bias);
  /// Corrects `imu` anew, after the matrices have changed.
  void correct(std::span<const ImuSample> samples);
  /// Gives the board another scale, and stretches the path with it.
  void rescale(double new_scale);

  [[nodiscard]] Preintegration integrate(std::size_t knot, Nanoseconds until) const;
  [[nodiscard]] Nanoseconds exposureOf(const ChainObservation& observation) const {
    return observation.fix.stamp + cameras[observation.camera].time_offset;
  }
  /// Projected minus detected position; infinite for a corner that the lens cannot project.
  [[nodiscard]] std::vector<Vector2d> errors(std::size_t camera, std::span<const Corner> corners,
                                             const Pose& camera_from_board) const;
};

}  // namespace boresight
