#pragma once

#include <cstdint>
#include <memory>
#include <string>

namespace boresight {

class BaroModel;
class KeypointNetwork;
class MatchingNetwork;

enum class FrontendKind : std::uint8_t { kPatches, kDescriptors, kLearned };
enum class BackendKind : std::uint8_t { kSmoother, kStereoOdometry };
enum class StartMethod : std::uint8_t { kJoint, kInertial };

enum class ThresholdRule : std::uint8_t { kOff, kPaper, kBalanced };
enum class LowPass : std::uint8_t { kOff, kChebyshev2, kButterworth, kMovingAverage };
enum class LinearSolver : std::uint8_t { kCholesky, kPcg };

/// The estimator's settings. Each field's key, default, range, unit and help are declared in
/// declarations.cpp, from which the files, `--set`, the widgets and the reference page all come.
struct Params {
  /// The declared defaults.
  Params();

  struct Stages {
    FrontendKind frontend{};
    BackendKind backend{};

    bool operator==(const Stages&) const = default;
  } stages;

  struct Threshold {
    ThresholdRule rule{};
    int budget{};
    double gain{};
    int min_features{};
    double max_factor{};
  } threshold;

  struct Frontend {
    int features{};
    double fast_threshold{};
    double fast_threshold_min{};
    int pyramid_levels{};
    bool imu_prediction{};
    bool first_view_patches{};
    double min_correlation{};
    double backward_error_px{};
    double epipolar_error_px{};
    double min_depth_m{};
  } frontend;

  struct Matching {
    int keypoints{};
    bool guided{};
    double window_px{};
    int patience{};
  } matching;

  struct Orb {
    int levels{};
    double scale{};
    int max_bits{};
    double ratio{};
  } orb;

  struct Learned {
    std::string model;  ///< This and the matcher are paths of ONNX files; empty for none.
    std::string matcher;
    double min_score{};
    double temperature{};
    double dustbin{};
    int iterations{};
    double min_confidence{};
  } learned;

  struct Thermal {
    bool conditioning{};
    bool remove_stripes{};
    double blur_px{};
    double clip_limit{};
    int tiles{};
    double max_noise{};
  } thermal;

  struct Gates {
    bool fixed_pattern{};
    bool gradient{};
    double min_gradient{};
    bool descriptor{};
    int descriptor_bits{};
    bool epipolar{};
    double epipolar_px{};
    int reference_images{};
    bool centre_feature{};
    bool triangulation{};
    int min_observations{};
    double timeout_s{};
    double reprojection_px{};
    double max_condition{};
    double range_tolerance{};
    int max_new{};
    bool fixed_features{};
  } gates;

  struct Prefilter {
    LowPass low_pass{};
    int order{};
    double cutoff_hz{};
    double stop_band_db{};
    int average_samples{};
    double notch_hz{};
    double notch_width_hz{};
    double output_rate_hz{};
    bool remove_delay{};
    bool even_stamps{};

    bool operator==(const Prefilter&) const = default;
  } prefilter;

  struct Ekf {
    double gyro_noise{};
    double accel_noise{};
    double attitude_deg{};
    double position_m{};
    double velocity_m_s{};
    double latency_s{};
    double blend_s{};
  } ekf;

  struct Ranging {
    bool enabled{};
    double noise_m{};
    double acceleration{};
    double gate{};
    double ground_slope{};
  } range;

  struct Baro {
    bool enabled{};
    double noise_m{};
    double speed_error{};
    double scale_error{};
    double correlation_s{};
  } baro;

  struct Heading {
    bool enabled{};
    double noise_deg{};
    double correlation_s{};
  } heading;

  struct FlatField {
    bool enabled{};
    double period_s{};
    double max_speed_m_s{};
    double max_rate_rad_s{};
    double max_defer_s{};
  } flat_field;

  struct ImuScales {
    double gyro_noise_scale{};
    double accel_noise_scale{};
    double gyro_walk_scale{};
    double accel_walk_scale{};
    bool adapt_noise{};
    bool screen{};
  } imu;

  struct Keyframe {
    double min_connected{};
    double min_interval_s{};
    double max_interval_s{};
    int every_frames{};
  } keyframe;

  struct Smoothing {
    int keyframes{};
    int persistent_landmarks{};
    int iterations{};
    double pixel_noise_px{};
    bool noise_by_feature{};
    double robust_scale{};
    double outlier_px{};
    LinearSolver solver{};
    int pcg_iterations{};
    double relinearise_deg{};
  } smoother;

  struct Observer {
    bool enabled{};
    double max_deg{};
    double max_interval_s{};
  } observer;

  struct Odometry {
    bool use_imu{};
    double process_noise{};
    double measurement_noise{};
    double inlier_px{};
    int min_inliers{};
  } odometry;

  struct Loops {
    bool enabled{};
    double keyframe_s{};
    bool gate{};
    double radius_baselines{};
    double drift_percent{};
    double min_age_s{};
    int consistent_keyframes{};
    int min_matches{};
    double rest_s{};
    bool bundle_adjustment{};
  } loop;

  struct Start {
    StartMethod method{};
    double duration_s{};
    double gyro_bias_rad_s{};
    double accel_bias_m_s2{};
    double camera_turn_deg{};
    double focal_error_percent{};
    bool on_ground{};
    double ground_s{};
  } start;

  struct Rest {
    bool enabled{};
    double max_flow_px{};
    bool origin_prior{};
    bool constant_velocity{};
    double max_rate_rad_s{};
    double max_accel_m_s2{};
  } rest;

  struct Health {
    double max_speed_m_s{};
    double max_coast_s{};
  } health;

  struct Refinement {
    bool enabled{};
    double max_offset_ms{};
    double readout_ms{};
    double position_mm{};
    double principal_point_px{};
    double clock_walk_ms{};
  } calibration;

  /// Corrects the barometer; null for none. It has a file of its own, and no key.
  std::shared_ptr<const BaroModel> baro_model;
  /// The networks loaded from the files of `learned`. The estimator reads no file: `loadNetworks`
  /// sets these.
  std::shared_ptr<const KeypointNetwork> keypoint_network;
  std::shared_ptr<const MatchingNetwork> matching_network;
};

/// Whether every declared parameter has the same value, and the barometer's model is the same one.
[[nodiscard]] bool operator==(const Params& a, const Params& b);

}  // namespace boresight
