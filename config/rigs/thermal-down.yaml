# Thermal looking down
# The body has x forward and z up; the camera leans 15 degrees ahead. The values are typical ones:
# replace them with a calibration.
format: boresight-rig
version: 1
body: imu
cameras:
  - name: cam0
    modality: thermal
    resolution: [640, 512]
    lens: {model: radtan, fx: 440.0, fy: 440.0, cx: 319.5, cy: 255.5, k1: -0.2, k2: 0.06, p1: 0.0, p2: 0.0}
    body_from_camera:
      translation_m: [0.08, 0.0, -0.05]
      rotation_wxyz: [0.0922959556, -0.7010573846, 0.7010573846, -0.0922959556]
imu:
  rate_hz: 1200.0
  gyroscope_noise_density: 1.7e-04
  gyroscope_random_walk: 2.0e-05
  accelerometer_noise_density: 2.0e-03
  accelerometer_random_walk: 1.0e-03
