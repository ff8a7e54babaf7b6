# Thermal beside visual
# The body has x forward and z up. The values are typical ones: replace them with a calibration.
format: boresight-rig
version: 1
body: imu
cameras:
  - name: cam0
    modality: visual
    resolution: [640, 480]
    lens: {model: radtan, fx: 400.0, fy: 400.0, cx: 322.0, cy: 237.0, k1: -0.22, k2: 0.05, p1: 0.0002, p2: -0.0001}
    body_from_camera:
      translation_m: [0.05, 0.03, 0.0]
      rotation_wxyz: [0.5, -0.5, 0.5, -0.5]
  - name: cam1
    modality: thermal
    resolution: [640, 512]
    lens: {model: radtan, fx: 520.0, fy: 520.0, cx: 319.5, cy: 255.5, k1: -0.25, k2: 0.08, p1: 0.0, p2: 0.0}
    body_from_camera:
      translation_m: [0.05, -0.03, 0.0]
      rotation_wxyz: [0.5, -0.5, 0.5, -0.5]
imu:
  rate_hz: 200.0
  gyroscope_noise_density: 1.7e-04
  gyroscope_random_walk: 2.0e-05
  accelerometer_noise_density: 2.0e-03
  accelerometer_random_walk: 1.0e-03
