# Fast flight with a thermal camera, a range finder, a barometer and the autopilot's heading
# (Stone, Petersen and Peterson, 2026). Keys left out keep their defaults.
format: boresight-params
version: 1
frontend:
  features: 300
gates:
  gradient: true
  descriptor: true
  epipolar: true
  reference_images: 5
  centre_feature: true
  triangulation: true
prefilter:
  low_pass: chebyshev2
  output_rate_hz: 120
ekf:
  position_m: 0.1
  velocity_m_s: 0.1
range:
  enabled: true
baro:
  enabled: true
heading:
  enabled: true
flat_field:
  enabled: true
keyframe:
  every_frames: 10
smoother:
  relinearise_deg: 0.1
start:
  on_ground: true
rest:
  origin_prior: true
  constant_velocity: true
