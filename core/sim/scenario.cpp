#include "core/sim/scenario.h"

#include <fmt/core.h>

#include "core/text/strings.h"

namespace boresight {
namespace {

/// Looking along the body's x axis, `left_m` to the left of the IMU.
Camera forwardCamera(const std::string& name, double left_m) {
  Camera camera;
  camera.name = name;
  camera.width = 640;
  camera.height = 480;
  camera.lens =
      Lens(LensModel::kRadtan, {400.0, 400.0, 322.0, 237.0, -0.22, 0.05, 0.0002, -0.0001});
  camera.body_from_camera = {Quaterniond(0.5, -0.5, 0.5, -0.5), {0.05, left_m, 0.0}};
  return camera;
}

Scenario inHall(std::size_t cameras, Path path, double duration_s) {
  Scenario scenario;
  scenario.duration_s = duration_s;
  scenario.rig.cameras = {forwardCamera("cam0", 0.06), forwardCamera("cam1", -0.06)};
  scenario.rig.cameras.resize(cameras);
  scenario.rig.imu = {
      "", 200.0, {.gyro = 1.7e-4, .accel = 2e-3, .gyro_walk = 2e-5, .accel_walk = 1e-3}};
  scenario.cameras.resize(cameras);
  scenario.scene = makeHall();
  scenario.path = std::move(path);
  return scenario;
}

struct ScenarioEntry {
  const char* name;
  const char* description;
  Scenario (*make)();
};

constexpr std::array kScenarios{
    ScenarioEntry{"demo", "a stereo pair takes off and flies a figure of eight in a hall",
                  [] { return inHall(2, figureEight(1.0), 25.0); }},
    ScenarioEntry{"mono", "one camera, already in flight",
                  [] { return inHall(1, figureEight(-1.0), 20.0); }},
    ScenarioEntry{"rest", "one camera that never moves",
                  [] { return inHall(1, figureEight(1e9), 10.0); }},
    ScenarioEntry{"blackout", "a stereo pair that sees nothing from 6 s to 8 s",
                  [] {
                    Scenario scenario = inHall(2, figureEight(-1.0), 14.0);
                    for (CameraBehaviour& camera : scenario.cameras) camera.dark = {{6.0, 8.0}};
                    return scenario;
                  }},
};

}  // namespace

std::vector<ScenarioSummary> scenarioSummaries() {
  std::vector<ScenarioSummary> summaries;
  for (const ScenarioEntry& entry : kScenarios)
    summaries.push_back({entry.name, entry.description});
  return summaries;
}

Scenario makeScenario(const std::string& name) {
  std::vector<std::string> names;
  for (const ScenarioEntry& entry : kScenarios) {
    names.emplace_back(entry.name);
    if (entry.name != name) continue;
    Scenario scenario = entry.make();
    scenario.name = name;
    return scenario;
  }
  throw Error({},
              fmt::format("no scenario is named {}; there are {}", excerpt(name), joinNames(names)),
              fmt::format("Did you mean '{}'?", nearestName(name, names)));
}

}  // namespace boresight
