#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/base/names.h"
#include "core/geometry/trajectory.h"
#include "core/inertial/imu.h"
#include "core/rig/refined_camera.h"

namespace boresight {

struct Keyframe;

/// A feature has the same id in every camera that tracks it.
using TrackId = std::uint32_t;

/// What became of a track in a frame. From kLeftImage on, it was lost there.
enum class TrackFate : std::uint8_t {
  kTracked,
  kDetected,
  kMatched,  ///< New in this camera, found from its parent.
  kMissed,   ///< No keypoint matched it, but it is still sought.
  kLeftImage,
  kNoMatch,
  kBackwardCheck,
  kCrowded,
  kOutlier,
  kWeakGradient,  ///< A new corner that was refused.
  kFixedPattern,
  kDescriptor,
  kEpipolar,
  kNegativeDepth,
  kRangeMismatch,
  kReprojection,  ///< Its views agree on no point.
  kMasked,
};
inline constexpr EnumNames<TrackFate, 17> kTrackFateNames{
    {"tracked", "detected", "matched", "missed", "left_image", "no_match", "backward_check",
     "crowded", "outlier", "weak_gradient", "fixed_pattern", "descriptor", "epipolar",
     "negative_depth", "range_mismatch", "reprojection", "masked"}};

/// Why a gate is withholding a live track from the back end for now.
enum class TrackHold : std::uint8_t {
  kNone,
  kEpipolar,
  kFewViews,
  kLittleParallax,
  kOutranked,
  kFixed,  ///< It stays on its pixel while the camera turns, as the airframe or dirt does.
};
inline constexpr EnumNames<TrackHold, 6> kTrackHoldNames{
    {"none", "epipolar", "few_views", "little_parallax", "outranked", "fixed"}};

struct TrackReport {
  TrackId id = 0;
  std::uint32_t age = 0;  ///< The number of earlier images in which this camera tracked it.
  Eigen::Vector2f predicted = Eigen::Vector2f::Zero();
  /// Where it was found; the prediction for a track that was not.
  Eigen::Vector2f position = Eigen::Vector2f::Zero();
  TrackFate fate = TrackFate::kTracked;
  TrackHold hold = TrackHold::kNone;
  /// The reprojection error, and the distance to its landmark. NaN while the back end has no
  /// landmark for it.
  float residual_px = NAN;
  float range_m = NAN;

  [[nodiscard]] bool alive() const { return fate < TrackFate::kLeftImage; }
};

/// What a thermal sensor adds to each of its columns and rows, in counts.
struct Stripes {
  std::vector<float> columns;
  std::vector<float> rows;
};

struct ImageQuality {
  /// The fractions of an 8-bit image's pixels that are below 20, and at or above 250.
  float dark_share = 0.0F;
  float bright_share = 0.0F;
  /// Sharpness: the ratio of the squared second differences over 2 px to those over 8 px, with the
  /// noise subtracted, along the worse axis. Sharp edges give 0.14, edges under a Gaussian blur of
  /// 2 px give 0.023, and a blank image gives 1.
  float detail = 1.0F;
};

/// An error that the smoother estimates and compensates, but for which a rig has no field.
struct FoundError {
  double value = 0.0;
  double sigma = NAN;  ///< NaN while nothing has been found.

  /// Whether its magnitude exceeds both `harmless` and four standard deviations.
  [[nodiscard]] bool isBeyond(double harmless) const {
    return std::abs(value) > harmless && std::abs(value) > 4.0 * sigma;
  }
};

struct CameraReport {
  bool has_image = false;
  bool frozen = false;          ///< The image was a repeat or showed the shutter, and was skipped.
  float fast_threshold = 0.0F;  ///< In grey levels.
  std::vector<TrackReport> tracks;         ///< By id, with those lost in this frame.
  std::shared_ptr<const Stripes> stripes;  ///< Those taken out of the image; may be null.
  ImageQuality quality;
  /// For a child camera that was matched: the number of its parent's tracks in the overlap, and the
  /// number of tracks that the two have in common.
  std::uint32_t offered = 0;
  std::uint32_t shared = 0;
  /// For a front end that matches keypoints: how many it found, and the pairs that it compared.
  std::uint32_t keypoints = 0;
  std::uint32_t comparisons = 0;
  /// Its calibration after this frame. Empty before the first start, and where nothing refines it.
  std::optional<RefinedCamera> refined;
  /// The radial lens error at the image's corner, in pixels outwards.
  FoundError radial_error_px;

  [[nodiscard]] std::size_t aliveCount() const;
  /// The root mean square distance from predicted to found position; empty if nothing was tracked.
  [[nodiscard]] std::optional<double> predictionErrorPx() const;
  [[nodiscard]] const TrackReport* find(TrackId id) const;
};

enum class Status : std::uint8_t {
  kStarting,
  kTracking,
  kAtRest,
  kCoasting,  ///< On the IMU alone or, without one, at its last velocity.
  kDiverged,  ///< Divergence was detected in this frame; a new start follows.
  kTrackOnly,
};

enum class Stage : std::uint8_t {
  kPyramid,
  kTracking,
  kDetection,
  kMatching,
  kSolving,
  kMarginalising,
  kConditioning,  ///< Of thermal images, the IMU and the aiding sensors.
  kOutput,
};
inline constexpr EnumNames<Stage, 8> kStageNames{{"pyramid", "tracking", "detection", "matching",
                                                  "solving", "marginalising", "conditioning",
                                                  "output"}};

/// Measured with the clock of the `Resources`. These are the only numbers in a report that differ
/// from run to run.
struct StageTimes {
  std::array<double, kStageNames.names.size()> ms{};

  [[nodiscard]] double total() const;
};

/// An aiding sensor without a reading for this long is silent.
inline constexpr Nanoseconds kAidSilence = 3 * kSecond / 2;

enum class AidStatus : std::uint8_t { kOff, kUsed, kRejected, kSilent };

/// Values are in metres for the range finder. For the barometer and the heading they are the
/// measurement minus the estimate, in metres and degrees. NaN where there is none.
struct AidReport {
  AidStatus status = AidStatus::kOff;
  /// The last reading since the frame before, uncorrected, even if it was rejected.
  double reading = NAN;
  double value = NAN;  ///< What the smoother was given.
  double sigma = NAN;
  /// The barometer model is not applied, as the IMU's mounting is unknown.
  bool model_unused = false;
};

/// From kBeforeTakeOff on, the camera should make its correction now.
enum class FlatFieldDecision : std::uint8_t { kNone, kDeferred, kBeforeTakeOff, kCalm, kOverdue };

/// What the smoother's results did to the output filter.
struct OutputCorrection {
  /// The last result's distance from the filter's prediction.
  struct Innovation {
    double attitude_deg;
    double position_m;
    double velocity_m_s;
    /// The normalised innovation squared (NIS), whose mean is 9 if the filter is consistent.
    double normalised;
  };

  std::optional<Innovation> innovation;
  /// The largest correction of the output's position between two samples.
  double largest_step_m = 0.0;
};

/// The IMU's turn rate, vibration and faults since the frame before.
struct ImuStrain {
  double turn_rad_s = 0.0;
  /// The root mean square of the filtered signal after a linear trend is removed.
  double gyro_vibration_rad_s = 0.0;
  double accel_vibration_m_s2 = 0.0;
  /// The raw reading at which an axis saturated; zero if none did.
  double gyro_clipped_at = 0.0;
  double accel_clipped_at = 0.0;
  /// How far a lone sample leapt from its neighbours; zero if none did.
  double gyro_spike_rad_s = 0.0;
  double accel_spike_m_s2 = 0.0;
  /// The sensor repeats one reading, or reads zero.
  bool gyro_frozen = false;
  bool accel_frozen = false;
  /// The noise densities in use, divided by those that the rig and the parameters give.
  double gyro_noise_factor = 1.0;
  double accel_noise_factor = 1.0;
};

/// A quarter of a typical camera's pixel. A mount that vibrates less counts as rigid, since its
/// vibration barely exceeds the features' own noise.
inline constexpr double kSlightShakeDeg = 0.03;
/// No real mount vibrates more. A larger estimate means that the cameras and the IMU contradict
/// each other.
inline constexpr double kMostShakeDeg = 0.2;

/// The sum of one sensor's squared whitened residuals over the smoother's window.
struct ResidualSum {
  double chi_square = 0.0;
  double expected = 0.0;      ///< The expectation of `chi_square` if every assumed noise is right.
  double own = 0.0;           ///< The part of `expected` that is due to the sensor's own noise.
  double from_cameras = 0.0;  ///< What the measured pixel noise adds to an IMU sensor's sum.
};

struct NoiseCheck {
  ResidualSum gyro;
  ResidualSum accel;
  ResidualSum cameras;
  /// What the gyroscope's noise is expected to add to the accelerometer's sum, and vice versa.
  double between = 0.0;
};

/// The loose EKF of stereo odometry, at one frame.
struct FusionReport {
  /// How far the visual step was from the IMU's; NaN without a step.
  double innovation_m = NAN;
  double innovation_deg = NAN;
  /// The normalised innovation squared (NIS), whose mean is 6 if the filter is consistent.
  double normalised = NAN;
  double velocity_sigma_m_s = 0.0;  ///< The square root of the trace of the velocity's covariance.
};

/// The covariance of a pose's error: rotation (left perturbation) in radians, then position in
/// metres. Both are in the world frame.
using PoseCovariance = Eigen::Matrix<double, 6, 6>;

/// How far the features have moved in the last half second, and the most that counts as rest.
struct ImageFlow {
  double px = NAN;  ///< NaN while too few have lasted that long.
  double rest_px = NAN;
};

struct ObserverReport {
  double disagreement_deg = NAN;  ///< NaN if the cameras alone gave no pose.
  bool inertial_left_out = false;
};

/// All that there is to know about one frame. Overlays, plots, events and benchmarks read only
/// this.
struct FrameReport {
  Nanoseconds time = 0;  ///< On the IMU's clock, by the time offset as it is refined.
  Status status = Status::kStarting;
  std::string reason;             ///< Why there is no state, or why it coasts, in plain words.
  std::optional<NavState> state;  ///< Always finite, and in one world frame across restarts.
  bool keyframe = false;
  double imu_gap_s = 0.0;  ///< The longest time without an IMU sample since the frame before.
  std::vector<CameraReport> cameras;
  std::vector<Eigen::Vector3f> landmarks;  ///< In the world; those of known depth.
  double reprojection_px = 0.0;            ///< Root mean square, over this frame's inliers.
  StageTimes times;

  AidReport range;
  AidReport barometer;
  AidReport heading;
  FlatFieldDecision flat_field = FlatFieldDecision::kNone;
  /// The output filter's pose for each IMU sample that came with this frame.
  Trajectory output;
  OutputCorrection output_correction;
  ImuStrain imu;
  /// The upper quartile, over the tracked landmarks, of the angle between a landmark's furthest
  /// views.
  double parallax_deg = NAN;
  /// Set each time that all of the window's keyframes have been replaced.
  std::optional<NoiseCheck> noise_check;
  std::optional<FusionReport> fusion;
  std::optional<ObserverReport> observer;
  /// Set in the frames chosen for loop closure. It holds images, so release it once loop closure
  /// has processed it.
  std::shared_ptr<const Keyframe> map_keyframe;
  /// The covariance of the state's pose, with heading and position relative to those at
  /// `started_from`. There is none at a start, from the smoother's PCG solver, or from stereo
  /// odometry without an IMU.
  std::optional<PoseCovariance> covariance;
  ImageFlow flow;
  /// Set with `covariance`: when the last start began, which is up to two seconds before its first
  /// pose.
  Nanoseconds started_from = 0;
  /// The frame's time by the rig's own offsets, which does not depend on the estimate.
  Nanoseconds stamp = 0;
  /// How often the estimate has begun anew since it first had a state: after a divergence, or a
  /// step of the clock. The pose may jump when this changes.
  std::uint32_t resets = 0;
  /// The gyroscope's largest error of scale or alignment, as a fraction of the rate.
  FoundError gyro_gain_error;
  /// The cameras' angular vibration relative to the IMU, as a root mean square about each axis.
  double camera_shake_deg = NAN;

  /// The roots of the traces of the covariance's blocks; NaN without one.
  [[nodiscard]] double attitudeSigmaRad() const;
  [[nodiscard]] double positionSigmaM() const;
};

}  // namespace boresight
