# Two pairs at 45 degrees
# The body has x forward and z up. The values are typical ones: replace them with a calibration.
format: boresight-rig
version: 1
body: imu
cameras:
  - name: cam0
    modality: visual
    resolution: [640, 600]
    lens: {model: kb4, fx: 340.0, fy: 340.0, cx: 319.5, cy: 299.5, k1: 0.02, k2: -0.005, k3: 0.0, k4: 0.0}
    body_from_camera:
      translation_m: [0.0965, 0.0806, 0.0]
      rotation_wxyz: [0.587937801, -0.587937801, 0.392847479, -0.392847479]
  - name: cam1
    modality: visual
    resolution: [640, 600]
    lens: {model: kb4, fx: 340.0, fy: 340.0, cx: 319.5, cy: 299.5, k1: 0.02, k2: -0.005, k3: 0.0, k4: 0.0}
    body_from_camera:
      translation_m: [0.1252, 0.0113, 0.0]
      rotation_wxyz: [0.587937801, -0.587937801, 0.392847479, -0.392847479]
  - name: cam2
    modality: visual
    resolution: [640, 600]
    lens: {model: kb4, fx: 340.0, fy: 340.0, cx: 319.5, cy: 299.5, k1: 0.02, k2: -0.005, k3: 0.0, k4: 0.0}
    body_from_camera:
      translation_m: [0.1252, -0.0113, 0.0]
      rotation_wxyz: [0.392847479, -0.392847479, 0.587937801, -0.587937801]
  - name: cam3
    modality: visual
    resolution: [640, 600]
    lens: {model: kb4, fx: 340.0, fy: 340.0, cx: 319.5, cy: 299.5, k1: 0.02, k2: -0.005, k3: 0.0, k4: 0.0}
    body_from_camera:
      translation_m: [0.0965, -0.0806, 0.0]
      rotation_wxyz: [0.392847479, -0.392847479, 0.587937801, -0.587937801]
imu:
  rate_hz: 200.0
  gyroscope_noise_density: 1.7e-04
  gyroscope_random_walk: 2.0e-05
  accelerometer_noise_density: 2.0e-03
  accelerometer_random_walk: 1.0e-03
