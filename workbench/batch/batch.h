#pragma once

#include <memory>
#include <vector>

#include "calib/bundle/board_pose.h"
#include "core/geometry/trajectory.h"
#include "core/inertial/imu_buffer.h"
#include "core/rig/rig.h"
#include "estimator/measurement/measurements.h"

// The unknowns and the measurements of a visual-inertial bundle adjustment over whole flights.
namespace boresight {

/// The offset of each part in a camera's parameter block. The lens's parameters come last.
enum BatchCameraPart : std::uint8_t {
  kMountTurn = 0,  ///< This and the shift are a step of `moved`, in the IMU's axes.
  kMountShift = 3,
  kTimeOffsetPart = 6,  ///< In the middle of a flight.
  kTimeDriftPart = 7,
  kJitterPart = 8,  ///< The share of the stamps' unevenness that is jitter.
  kReadoutPart = 9,
  kRadialPart = 10,
  kLensPart = 13,
};

struct BatchCamera {
  explicit BatchCamera(const Camera& camera);

  [[nodiscard]] int blockSize() const {
    return kLensPart + static_cast<int>(lens.parameters.size());
  }
  /// Takes a step in the order of BatchCameraPart.
  void move(const Eigen::VectorXd& step);
  /// The step that leads from this calibration to `other`, which has the same lens model.
  [[nodiscard]] Eigen::VectorXd stepTo(const BatchCamera& other) const;
  /// Three radial shifts of a projected point, of the fifth, seventh and ninth order, each of one
  /// pixel in the image's corners. `slopes` gets their derivatives along the radius.
  [[nodiscard]] Matrix23d radialShapes(const Vector2d& from_centre_px,
                                       Vector3d* slopes = nullptr) const;
  /// `camera` with these values. Its lens is empty if they describe none.
  [[nodiscard]] Camera appliedTo(Camera camera) const;

  Pose body_from_camera;
  double time_offset_s = 0.0;
  double drift = 0.0;
  double jitter_share = 0.0;
  double readout_s = 0.0;
  LensGuess lens;
  /// What the lens's model cannot describe of its radial distortion, as the sizes of
  /// `radialShapes`. Without this, that error would pass for one of the focal length and of the
  /// gyroscope's scale.
  Vector3d radial_px = Vector3d::Zero();
  Vector2d size;          ///< Of its images, in pixels.
  double noise_px = 1.0;  ///< A usual feature's deviation along each axis.
};

/// A Gaussian prior on one camera's calibration.
struct BatchCameraPrior {
  BatchCamera centre;
  Eigen::MatrixXd weight;  ///< The square root of the information matrix.
};

/// One image of a keyframe.
struct BatchView {
  std::size_t frame = 0;
  std::size_t camera = 0;
  Nanoseconds stamp = 0;  ///< On the camera's clock.
  StampTerms terms;       ///< Its time counts from the middle of the flight.
  Exposure body = {};     ///< The body's pose and motion while it was taken; `placeViews` sets it.
  std::size_t features = 0;  ///< The tracks in it that were long enough to be used.
};

/// What a barometer and an autopilot's compass say of a keyframe, each up to an offset of its own.
struct BatchAids {
  Aids measured;
  std::size_t offsets = 0;  ///< An index into Batch::aid_offsets, which change with each restart.
};

struct BatchFrame {
  std::size_t flight = 0;
  Nanoseconds time = 0;  ///< On the IMU's clock.
  NavState state;        ///< With the attitude that the cameras have.
  /// The rotation vector by which the cameras' mount is turned against the IMU by vibration.
  Vector3d shake = Vector3d::Zero();
  bool linked = false;  ///< The IMU ties it to the keyframe before.
  bool at_rest = false;
  BatchAids aids = {};

  [[nodiscard]] NavState imuState() const;
};

struct BatchObservation {
  std::size_t view = 0;
  Vector2d pixel;
  std::optional<RangePrior> range = {};
  bool revisit = false;  ///< It was found again by place recognition.
  bool used = true;
};

/// The point anchor * ((a, b, 1) / rho). The anchor looks at the point from where it was first
/// seen, so the form is regular for any lens and at infinity. It moves with its host, so that a
/// step which bends the whole path hardly changes what nearby keyframes see.
struct BatchLandmark {
  Pose anchor;
  Vector3d point = Vector3d::Zero();           ///< a, b and rho.
  std::vector<BatchObservation> observations;  ///< In the order of their views.
  double noise_factor = 1.0;                   ///< Its deviation over a usual feature's.
};

/// One log's part of a batch. Each flight has a world frame of its own.
struct BatchFlight {
  std::string name;
  /// With the rig's correction, but without the batch's matrices.
  std::shared_ptr<const ImuBuffer> imu;
  Nanoseconds origin = 0;                ///< The log's first image, from which a user counts.
  std::vector<Nanoseconds> stamps = {};  ///< Of every frame, on the first camera's clock.
  std::size_t tracked_frames = 0;        ///< Those for which the estimator had a pose.
  std::size_t restarts = 0;
  std::size_t revisits = 0;
  std::string refusal = {};  ///< The estimator's last reason for having no pose.
};

/// How many features a camera has followed, and how many of those stayed on their pixels.
struct FeatureCounts {
  std::size_t images = 0;
  std::size_t frozen_images = 0;  ///< They repeat the one before, and are not among `images`.
  std::size_t followed = 0;
  std::size_t fixed = 0;
  std::vector<Mask> masks = {};  ///< They would cover the fixed ones of the last flight.
};

/// The prior's deviation of the gain of each axis of an ordinary MEMS IMU.
inline constexpr double kUsualImuScale = 0.007;

struct Batch {
  std::vector<BatchCamera> cameras;
  std::vector<BatchCameraPrior> priors;  ///< For each camera.
  std::vector<FeatureCounts> features;   ///< For each camera.

  /// corrected = matrix * measured - bias. The accelerometer's matrix is lower triangular, and so
  /// defines the IMU's axes.
  Matrix3d gyro_matrix = Matrix3d::Identity();
  Matrix3d accel_matrix = Matrix3d::Identity();
  /// The prior's deviation of a scale that all of the accelerometer's axes share.
  double accel_scale_prior = 0.1;
  /// The prior's deviations of each axis's own gain.
  Vector3d gyro_gain_priors = Vector3d::Constant(kUsualImuScale);
  Vector3d accel_gain_priors = Vector3d::Constant(kUsualImuScale);
  bool matrices_held = false;  ///< The prior holds them at the identity.
  ImuNoise stated_noise;
  ImuNoise noise;               ///< As the flights show it.
  double shake_rad = 3e-4;      ///< The deviation of a keyframe's shake about each axis.
  bool noise_measured = false;  ///< Whether `noise` and `shake_rad` are measured, or first guesses.
  /// A track's errors last from one keyframe to the next, so its observations tell less than
  /// independent ones would. Their deviations are multiplied by this.
  double correlation_factor = 1.0;

  std::vector<BatchFlight> flights;
  std::vector<BatchFrame> frames;  ///< Flight by flight, in the order of time.
  std::vector<BatchView> views;    ///< In the order of their frames.
  std::vector<BatchLandmark> landmarks;
  /// Of the barometer in metres, and of the heading in radians.
  std::vector<Vector2d> aid_offsets;

  /// The IMU's steps between those times, with the matrices applied.
  [[nodiscard]] std::vector<ImuStep> steps(std::size_t flight, Nanoseconds from,
                                           Nanoseconds to) const;
  /// The IMU's state at `time`, by its samples from that keyframe on, or back from it.
  [[nodiscard]] NavState stateFrom(const BatchFrame& frame, Nanoseconds time) const;
  /// Places each view by the present clocks, states and IMU matrices.
  void placeViews();
  /// The keyframe in the middle of the landmark's track.
  [[nodiscard]] std::size_t hostOf(const BatchLandmark& landmark) const {
    return views[landmark.observations[landmark.observations.size() / 2].view].frame;
  }
  [[nodiscard]] Pose worldFromCamera(const BatchView& view) const;
  /// The landmarks' median, in 1/m.
  [[nodiscard]] double usualInverseDepth() const;
  /// Removes the other keyframes, with their views and observations.
  void keepFrames(const std::vector<bool>& kept);
  /// Only the keyframes [first, end), and what they see.
  [[nodiscard]] Batch slice(std::size_t first, std::size_t end) const;
  /// The IMU's pose at each of that flight's frames which lies among its keyframes.
  [[nodiscard]] Trajectory trajectory(std::size_t flight) const;
};

}  // namespace boresight
