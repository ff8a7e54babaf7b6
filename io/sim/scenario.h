#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

#include "core/rig/rig.h"
#include "io/sim/flaws.h"
#include "io/sim/open_air.h"
#include "io/sim/poster.h"
#include "io/sim/scene.h"
#include "io/sim/spline_path.h"

namespace boresight {

struct Interval {
  double start_s = 0.0;
  double end_s = 0.0;

  [[nodiscard]] bool contains(double time_s) const { return time_s >= start_s && time_s < end_s; }
};

[[nodiscard]] inline bool anyContains(const std::vector<Interval>& intervals, double time_s) {
  return std::ranges::any_of(intervals,
                             [&](const Interval& interval) { return interval.contains(time_s); });
}

/// How a simulated camera records. A thermal one has its own bit depth, noise and lag.
struct CameraBehaviour {
  double rate_hz = 30.0;
  double delay_s = 0.0;  ///< The time of its first exposure.
  int bit_depth = 8;
  /// Each pixel's deviation as a fraction of white. It scales a thermal camera's noise too.
  double noise = 0.006;
  double exposure_s = 0.003;
  double blur_px = 0.0;          ///< The deviation of its optics' blur.
  double exposure_swing = 0.25;  ///< The most that its gain strays from one.
  std::vector<Interval> dark = {};
  std::vector<Interval> frozen = {};   ///< It repeats one image.
  std::vector<Interval> stopped = {};  ///< It takes none.
  double fixed_pattern = 1.0;          ///< Scales a thermal camera's fixed-pattern noise.
  /// If given, its true readout, whatever the rig and the scenario's flaws say.
  std::optional<double> readout_s = {};
};

/// How a simulated aiding sensor fails.
struct AidBehaviour {
  bool present = true;
  double spike_share = 0.0;
  std::vector<Interval> silent = {};
};

/// A flight over hills in the wind, with aiding sensors.
struct OpenAir {
  std::function<std::vector<OpenAirFlight::Leg>(std::uint64_t seed)> legs;
  double vibration = 1.0;
  AidBehaviour range = {.spike_share = 0.01};
  AidBehaviour barometer = {};
  AidBehaviour attitude = {};
};

/// The standard deviations of each camera's calibration errors. The defaults are those of a careful
/// calibration.
struct CalibrationError {
  double rotation_rad = 0.01 * kDegree;
  double position_m = 0.0001;
  double focal_share = 0.0003;
  double centre_px = 0.1;
  double time_s = 0.0001;
};

/// Everything that decides a simulated log.
struct Scenario {
  std::string name;
  std::uint64_t seed = 1;
  double duration_s = 20.0;
  Rig rig;
  std::vector<CameraBehaviour> cameras;  ///< For each camera of the rig.
  CalibrationError calibration_error;
  FlawSizes flaws;
  Scene scene;
  std::optional<Poster> poster;
  /// If given, the log has the poster's corners with that noise along each axis, and no images.
  std::optional<double> corner_noise_px;
  Path path;
  /// If given, it takes the place of the scene and the path.
  std::optional<OpenAir> open_air;
  /// The standard deviations of the biases at switch-on.
  double gyro_bias_rad_s = 0.01;
  double accel_bias_m_s2 = 0.05;

  [[nodiscard]] OpenAirFlight openAirFlight() const { return {open_air.value().legs(seed), seed}; }
  /// The seed of all that is random about one camera.
  [[nodiscard]] std::uint64_t cameraSeed(std::size_t number) const {
    return Random(seed, number).bits();
  }

  /// Adds that flaw, at the size that it has on an ordinary hobby rig.
  void add(RigFlaw flaw) { flaws.add(flaw); }
  /// Flies another rig. Throws an Error if it is not calibrated whole.
  void setRig(const Rig& other);
  /// Makes that camera a thermal one, which freezes for its flat-field correction now and then.
  void makeThermal(const std::string& camera);
  /// Flies that path instead, in a room that fits around it.
  void follow(const RecordedPath& recorded);
  /// Waves the rig in front of that target instead. The rig's calibration then has no errors, so
  /// that it can serve as ground truth.
  void show(const Target& target, Waving waving = Waving::kSlow);
};

struct ScenarioSummary {
  std::string name;
  std::string description;
};

/// Every scenario, and one rough variant as an example.
[[nodiscard]] std::vector<ScenarioSummary> scenarioSummaries();

/// "NAME", or "NAME:SEED". "NAME-rough" is a flight with every flaw, and "NAME+FLAW+FLAW" has
/// those named. Throws an Error that names the nearest scenario or flaw.
[[nodiscard]] Scenario makeScenario(const std::string& name_and_seed);

/// When the "dark-lap" scenario sees nothing.
inline constexpr Interval kDarkLapGap{27.0, 30.0};

/// When the "white-wall" scenario hovers before the wall.
inline constexpr Interval kWhiteWallHover{6.0, 16.0};

}  // namespace boresight
