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
imu:
  gyro_noise_scale: 1.5  # 0.1 to 100 x
  accel_noise_scale: 5.0  # 0.1 to 100 x
  gyro_walk_scale: 1.0  # 0.01 to 100 x
  accel_walk_scale: 1.0  # 0.01 to 100 x
keyframe:
  min_connected: 0.75  # 0.1 to 1
  min_interval_s: 0.15  # 0.01 to 2 s
  max_interval_s: 0.5  # 0.05 to 5 s
smoother:
  keyframes: 10  # 3 to 30
  persistent_landmarks: 0  # 0 to 150
  iterations: 3  # 1 to 20
  pixel_noise_px: 0.5  # 0.05 to 5 px
  robust_scale: 1.5  # 0.3 to 20 sigma
  outlier_px: 2.5  # 0.5 to 30 px
start:
  duration_s: 1.9  # 0.5 to 5 s
  gyro_bias_rad_s: 0.1  # 0.001 to 1 rad/s
  accel_bias_m_s2: 0.1  # 0.005 to 2 m/s^2
  camera_turn_deg: 0.1  # 0.001 to 2 deg
  focal_error_percent: 0.05  # 0.0001 to 2 %
rest:
  enabled: true  # true or false
  max_flow_px: 0.5  # 0.05 to 5 px
health:
  max_speed_m_s: 100.0  # 1 to 1000 m/s
  max_coast_s: 5.0  # 0.5 to 120 s
