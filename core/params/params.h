#pragma once

#include <cstdint>

namespace boresight {

enum class ThresholdRule : std::uint8_t { kOff, kPaper, kBalanced };

/// The estimator's settings. Each field's key, default, range, unit and help are declared in
/// declarations.cpp, from which the files, `--set`, the widgets and the reference page all come.
struct Params {
  /// The declared defaults.
  Params();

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

  struct ImuScales {
    double gyro_noise_scale{};
    double accel_noise_scale{};
    double gyro_walk_scale{};
    double accel_walk_scale{};
  } imu;

  struct Keyframe {
    double min_connected{};
    double min_interval_s{};
    double max_interval_s{};
  } keyframe;

  struct Smoothing {
    int keyframes{};
    int persistent_landmarks{};
    int iterations{};
    double pixel_noise_px{};
    double robust_scale{};
    double outlier_px{};
  } smoother;

  struct Start {
    double duration_s{};
    double gyro_bias_rad_s{};
    double accel_bias_m_s2{};
    double camera_turn_deg{};
    double focal_error_percent{};
  } start;

  struct Rest {
    bool enabled{};
    double max_flow_px{};
  } rest;

  struct Health {
    double max_speed_m_s{};
    double max_coast_s{};
  } health;
};

/// Whether every declared parameter has the same value.
[[nodiscard]] bool operator==(const Params& a, const Params& b);

}  // namespace boresight
