# Frame-to-frame stereo odometry from ORB features, fused with the IMU by a loose EKF where there
# is one (Pasculli, 2025). Keys left out keep their defaults.
format: boresight-params
version: 1
stages:
  frontend: descriptors
  backend: stereo_vo
threshold:
  budget: 600
frontend:
  features: 400
loop:
  drift_percent: 4
prefilter:
  low_pass: moving_average
  average_samples: 10
