format: boresight-params
version: 1
threshold:
  rule: balanced  # one of off, paper, balanced
  budget: 150  # 20 to 4000
  gain: 0.05  # 0 to 1
  min_features: 2  # 1 to 200
  max_factor: 4.0  # 1 to 20 x
frontend:
  features: 200  # 20 to 1000
  fast_threshold: 20.0  # 1 to 120 levels
  fast_threshold_min: 6.0  # 1 to 120 levels
  pyramid_levels: 5  # 1 to 7
  imu_prediction: true  # true or false
  first_view_patches: true  # true or false
  min_correlation: 0.75  # 0.3 to 0.99
  backward_error_px: 0.7  # 0.05 to 5 px
  epipolar_error_px: 1.5  # 0.2 to 20 px
  min_depth_m: 0.25  # 0.05 to 50 m
frontend.matching:
  keypoints: 1000  # 100 to 4000
  guided: true  # true or false
  window_px: 12.0  # 2 to 200 px
  patience: 3  # 0 to 20 images
frontend.orb:
  levels: 8  # 1 to 12
  scale: 1.2  # 1.05 to 2 x
  max_bits: 80  # 8 to 128 bits
  ratio: 0.95  # 0.3 to 1
frontend.learned:
  model: ""  # an ONNX file
  matcher: ""  # an ONNX file
  min_score: 0.01  # 0.0001 to 0.9
  temperature: 0.04  # 0.02 to 1
  dustbin: 0.5  # 0 to 1
  iterations: 20  # 1 to 200
  min_confidence: 0.2  # 0 to 1
thermal:
  conditioning: true  # true or false
  remove_stripes: true  # true or false
  blur_px: 1.0  # 0 to 3 px
  clip_limit: 3.0  # 1 to 40 x
  tiles: 6  # 1 to 16
  max_noise: 1.5  # 0.2 to 30 levels
gates:
  fixed_pattern: true  # true or false
  fixed_features: true  # true or false
  gradient: false  # true or false
  min_gradient: 1.0  # 0.1 to 50 levels/px
  descriptor: false  # true or false
  descriptor_bits: 80  # 8 to 128 bits
  epipolar: false  # true or false
  epipolar_px: 1.5  # 0.2 to 20 px
  reference_images: 10  # 2 to 100
  centre_feature: false  # true or false
  triangulation: false  # true or false
  min_observations: 10  # 2 to 30
  timeout_s: 0.5  # 0.05 to 5 s
  reprojection_px: 2.0  # 0.3 to 20 px
  max_condition: 10000.0  # 100 to 1e+06
  range_tolerance: 0.3  # 0.02 to 2
  max_new: 60  # 5 to 1000
prefilter:
  low_pass: off  # one of off, chebyshev2, butterworth, moving_average
  order: 4  # 1 to 20
  cutoff_hz: 60.0  # 1 to 2000 Hz
  stop_band_db: 40.0  # 4 to 120 dB
  average_samples: 10  # 1 to 200
  notch_hz: 0.0  # 0 to 2000 Hz
  notch_width_hz: 20.0  # 0.5 to 500 Hz
  output_rate_hz: 0.0  # 0 to 2000 Hz
  remove_delay: true  # true or false
  even_stamps: false  # true or false
ekf:
  gyro_noise: 0.002  # 1e-05 to 0.5 rad/s/sqrt(Hz)
  accel_noise: 0.1  # 0.0001 to 10 m/s^2/sqrt(Hz)
  attitude_deg: 0.05  # 0.001 to 10 deg
  position_m: 0.01  # 0.0001 to 10 m
  velocity_m_s: 0.05  # 0.001 to 10 m/s
  latency_s: 0.04  # 0 to 1 s
  blend_s: 0.1  # 0 to 5 s
range:
  enabled: false  # true or false
  noise_m: 0.1  # 0.005 to 5 m
  acceleration: 10.0  # 0.1 to 100 m/s^2/sqrt(Hz)
  gate: 4.0  # 1 to 50 sigma
  ground_slope: 0.3  # 0.01 to 3
baro:
  enabled: false  # true or false
  noise_m: 1.0  # 0.05 to 20 m
  speed_error: 0.5  # 0 to 2
  scale_error: 0.03  # 0 to 0.2
  correlation_s: 20.0  # 0.1 to 600 s
heading:
  enabled: false  # true or false
  noise_deg: 3.0  # 0.1 to 30 deg
  correlation_s: 30.0  # 0.1 to 600 s
flat_field:
  enabled: false  # true or false
  period_s: 60.0  # 0 to 3600 s
  max_speed_m_s: 5.0  # 0.1 to 100 m/s
  max_rate_rad_s: 0.5  # 0.01 to 10 rad/s
  max_defer_s: 120.0  # 0 to 3600 s
imu:
  gyro_noise_scale: 2.0  # 0.1 to 100 x
  accel_noise_scale: 4.0  # 0.1 to 100 x
  gyro_walk_scale: 1.0  # 0.01 to 100 x
  accel_walk_scale: 1.0  # 0.01 to 100 x
  adapt_noise: true  # true or false
  screen: true  # true or false
calibration:
  enabled: true  # true or false
  max_offset_ms: 100.0  # 0 to 250 ms
  readout_ms: 10.0  # 0.01 to 50 ms
  position_mm: 0.2  # 0.001 to 100 mm
  principal_point_px: 0.2  # 0.001 to 50 px
  clock_walk_ms: 0.02  # 0 to 10 ms/sqrt(s)
stages:
  frontend: patches  # one of patches, descriptors, learned
  backend: smoother  # one of smoother, stereo_vo
keyframe:
  min_connected: 0.75  # 0.1 to 1
  min_interval_s: 0.15  # 0.01 to 2 s
  max_interval_s: 0.35  # 0.05 to 5 s
  every_frames: 0  # 0 to 100
smoother:
  keyframes: 10  # 3 to 30
  persistent_landmarks: 0  # 0 to 150
  iterations: 2  # 1 to 20
  pixel_noise_px: 0.5  # 0.05 to 5 px
  noise_by_feature: true  # true or false
  robust_scale: 1.0  # 0.3 to 20 sigma
  outlier_px: 2.5  # 0.5 to 30 px
  solver: cholesky  # one of cholesky, pcg
  pcg_iterations: 50  # 1 to 500
  relinearise_deg: 0.0  # 0 to 5 deg
observer:
  enabled: false  # true or false
  max_deg: 0.1  # 0.005 to 5 deg
  max_interval_s: 0.5  # 0.05 to 10 s
odometry:
  use_imu: true  # true or false
  process_noise: 2.0  # 0.05 to 200 x
  measurement_noise: 1.0  # 0.05 to 200 x
  inlier_px: 1.5  # 0.2 to 20 px
  min_inliers: 12  # 6 to 200
loop:
  enabled: false  # true or false
  keyframe_s: 0.4  # 0.1 to 5 s
  gate: true  # true or false
  radius_baselines: 20.0  # 1 to 1000 x
  drift_percent: 1.5  # 0.05 to 30 %
  min_age_s: 5.0  # 1 to 600 s
  consistent_keyframes: 3  # 1 to 10
  min_matches: 20  # 8 to 200
  rest_s: 5.0  # 0 to 600 s
  bundle_adjustment: true  # true or false
start:
  method: joint  # one of joint, inertial
  duration_s: 1.9  # 0.5 to 5 s
  gyro_bias_rad_s: 0.1  # 0.001 to 1 rad/s
  accel_bias_m_s2: 0.1  # 0.005 to 2 m/s^2
  camera_turn_deg: 0.05  # 0.001 to 2 deg
  focal_error_percent: 0.05  # 0.0001 to 2 %
  on_ground: false  # true or false
  ground_s: 2.0  # 0.5 to 10 s
rest:
  enabled: true  # true or false
  max_flow_px: 0.5  # 0.05 to 5 px
  origin_prior: false  # true or false
  constant_velocity: false  # true or false
  max_rate_rad_s: 0.01  # 0.001 to 0.5 rad/s
  max_accel_m_s2: 0.1  # 0.005 to 2 m/s^2
health:
  max_speed_m_s: 100.0  # 1 to 1000 m/s
  max_coast_s: 5.0  # 0.5 to 120 s
