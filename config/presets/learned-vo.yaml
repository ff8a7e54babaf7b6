# As stereo-vo, from learned features (Pasculli, 2025). It needs a network: set
# frontend.learned.model to its ONNX file. Keys left out keep their defaults.
format: boresight-params
version: 1
stages:
  frontend: learned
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
