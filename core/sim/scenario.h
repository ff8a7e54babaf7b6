#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/rig/rig.h"
#include "core/sim/path.h"
#include "core/sim/scene.h"

namespace boresight {

struct Interval {
  double start_s = 0.0;
  double end_s = 0.0;

  [[nodiscard]] bool contains(double time_s) const { return time_s >= start_s && time_s < end_s; }
};

/// How a simulated camera records.
struct CameraBehaviour {
  double rate_hz = 20.0;
  double delay_s = 0.0;  ///< Of its first exposure.
  int bit_depth = 8;
  double noise = 0.006;  ///< Of each pixel, as a share of white.
  std::vector<Interval> dark = {};
};

/// Everything that decides a simulated log.
struct Scenario {
  std::string name;
  std::uint64_t seed = 1;
  double duration_s = 20.0;
  Rig rig;
  std::vector<CameraBehaviour> cameras;  ///< For each camera of the rig.
  Scene scene;
  Path path;
  /// The standard deviations of the biases at switch-on.
  double gyro_bias_rad_s = 0.01;
  double accel_bias_m_s2 = 0.05;
};

struct ScenarioSummary {
  std::string name;
  std::string description;
};

[[nodiscard]] std::vector<ScenarioSummary> scenarioSummaries();

/// Throws an Error that names the nearest scenario.
[[nodiscard]] Scenario makeScenario(const std::string& name);

}  // namespace boresight
