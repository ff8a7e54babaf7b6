# ORB features, a coarse inertial start, the observer and loop closure (Zhu, Zhang, Ye and Zhou,
# 2023). Keys left out keep their defaults.
format: boresight-params
version: 1
stages:
  frontend: descriptors
threshold:
  budget: 300
observer:
  enabled: true
loop:
  enabled: true
start:
  method: inertial
