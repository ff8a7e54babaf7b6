#include "io/sim/scenario.h"

#include <fmt/core.h>

#include "core/text/strings.h"
#include "io/exchange/rig_templates.h"

namespace boresight {
namespace {

Scenario flight(const std::string& rig, Scene scene, Path path, double duration_s) {
  Scenario scenario;
  scenario.duration_s = duration_s;
  scenario.setRig(rigFromTemplate(rig));
  scenario.scene = std::move(scene);
  scenario.path = std::move(path);
  return scenario;
}

/// The stereo template, or its first camera, at 20 Hz.
Scenario slowCameras(std::size_t cameras, Path path, double duration_s) {
  Scenario scenario = flight("stereo", makeHall(), std::move(path), duration_s);
  scenario.rig.cameras.resize(cameras);
  scenario.cameras.assign(cameras, {.rate_hz = 20.0});
  return scenario;
}

Scenario blackout() {
  Scenario scenario = slowCameras(2, figureEight(-1.0), 14.0);
  for (CameraBehaviour& camera : scenario.cameras) camera.dark = {{6.0, 8.0}};
  return scenario;
}

Scenario corridor(const std::string& rig) {
  const Vector2d half_size(25.0, 13.6);
  constexpr double kLapS = 75.0;
  return flight(rig, makeCorridor(half_size.cast<float>()), roundedLoop(half_size, 1.5, kLapS),
                kLapS);
}

Scenario darkLap() {
  Scenario scenario = slowCameras(2, figureEight(1.0), 45.0);
  for (CameraBehaviour& camera : scenario.cameras) camera.dark = {kDarkLapGap};
  return scenario;
}

Scenario lookAlike() {
  const Vector2d half_size(14.0, 6.0);
  constexpr double kLapS = 40.0;
  Scenario scenario = slowCameras(2, roundedLoop(half_size, 1.5, kLapS), 2.0 * kLapS);
  scenario.scene = makeLookAlikeCorridor(half_size.cast<float>());
  return scenario;
}

/// Four pairs that face four ways, the first two back to back.
Scenario ring() {
  Scenario scenario = flight("back-to-back", makeHall(), figureEight(-1.0), 10.0);
  Rig rig = scenario.rig;
  for (Camera camera : scenario.rig.cameras) {
    camera.name = fmt::format("cam{}", rig.cameras.size());
    camera.body_from_camera = Pose{expRotation({0.0, 0.0, 0.5 * kPi})} * camera.body_from_camera;
    rig.cameras.push_back(camera);
  }
  scenario.setRig(rig);
  return scenario;
}

template <TargetType Type>
Scenario calibration() {
  Scenario scenario = flight("thermal-visual", makeHall(), {}, 0.0);
  scenario.show(usualTarget(Type));
  return scenario;
}

/// The first camera is stamped 12 ms late, and each further one exposes and lags differently.
Scenario imuCalibration(const std::string& rig, TargetType type) {
  Scenario scenario = flight(rig, makeHall(), {}, 0.0);
  scenario.show(usualTarget(type), Waving::kBrisk);
  for (std::size_t i = 0; i < scenario.cameras.size(); ++i) {
    const bool thermal = scenario.rig.cameras[i].modality == Modality::kThermal;
    const bool behind = i >= 2;
    scenario.rig.cameras[i].time_offset =
        (thermal ? -47 : -12) * kMillisecond + (behind ? 20 * kMillisecond : 0);
    if (!thermal && !behind) continue;
    scenario.cameras[i].delay_s = 0.017;
    scenario.cameras[i].rate_hz = thermal ? 9.0 : 15.0;
  }
  return scenario;
}

/// The camera freezes for one flat-field correction at full speed, and sends nothing during
/// another.
Scenario thermalFlight() {
  Scenario scenario = flight("thermal-down", {}, {}, kBoxFlightS);
  scenario.open_air = OpenAir{[](std::uint64_t) { return boxLegs(); }};
  scenario.cameras[0].frozen = {{2.5, 3.0}, {64.0, 64.7}};
  scenario.cameras[0].stopped = {{92.0, 92.7}};
  return scenario;
}

Scenario baroSweeps() {
  Scenario scenario = slowCameras(0, {}, kSweepFlightS);
  scenario.open_air = OpenAir{.legs = sweepLegs, .vibration = 0.0};
  return scenario;
}

struct ScenarioEntry {
  const char* name;
  const char* description;
  Scenario (*make)();
};

constexpr std::array kScenarios{
    ScenarioEntry{"demo", "two pairs at 45 degrees take off and fly a figure of eight",
                  [] { return flight("pairs-45", makeHall(), figureEight(1.0), 25.0); }},
    ScenarioEntry{"ten-minutes", "the same flight, for ten minutes",
                  [] { return flight("pairs-45", makeHall(), figureEight(1.0), 600.0); }},
    ScenarioEntry{"back-to-back", "the same flight, with two pairs back to back",
                  [] { return flight("back-to-back", makeHall(), figureEight(1.0), 25.0); }},
    ScenarioEntry{"stereo", "the same flight, with one pair",
                  [] { return slowCameras(2, figureEight(1.0), 25.0); }},
    ScenarioEntry{"thermal", "the same flight, with a thermal camera beside a visual one",
                  [] { return flight("thermal-visual", makeHall(), figureEight(1.0), 25.0); }},
    ScenarioEntry{"mono", "one camera, already in flight",
                  [] { return slowCameras(1, figureEight(-1.0), 20.0); }},
    ScenarioEntry{"rest", "one camera that never moves",
                  [] { return slowCameras(1, figureEight(1e9), 10.0); }},
    ScenarioEntry{"blackout", "one pair that sees nothing from 6 s to 8 s", blackout},
    ScenarioEntry{"laps", "one pair flies the figure of eight three times",
                  [] { return slowCameras(2, figureEight(1.0), 62.0); }},
    ScenarioEntry{"dark-lap", "it flies it twice, and sees nothing from 27 s to 30 s", darkLap},
    ScenarioEntry{"look-alike",
                  "it flies twice round an 80 m corridor whose pattern repeats every 8.2 m",
                  lookAlike},
    ScenarioEntry{"white-wall", "back-to-back pairs hover before a blank wall from 6 s on",
                  [] {
                    return flight("back-to-back", makeWhiteWallRoom(),
                                  approachAndHover({2.2, 0.0, 2.0}, kWhiteWallHover.start_s),
                                  kWhiteWallHover.end_s + 0.1);
                  }},
    ScenarioEntry{"rolls", "one pair rolls at up to 1, 5 and then 12 rad/s",
                  [] {
                    Scenario scenario = flight("back-to-back", makeHall(), growingRolls(), 14.0);
                    scenario.rig.cameras.resize(2);
                    scenario.cameras.resize(2);
                    return scenario;
                  }},
    ScenarioEntry{"corridor", "back-to-back pairs fly a 150 m loop with 70% blank walls",
                  [] { return corridor("back-to-back"); }},
    ScenarioEntry{"corridor-45", "the same loop, with two pairs at 45 degrees",
                  [] { return corridor("pairs-45"); }},
    ScenarioEntry{"ring", "eight cameras that face four ways", ring},
    ScenarioEntry{"thermal-flight",
                  "a thermal camera takes off and flies a 3 km box over hills at 30 m/s",
                  thermalFlight},
    ScenarioEntry{"baro-sweeps", "five minutes at all speeds and headings, with GPS and no camera",
                  baroSweeps},
    ScenarioEntry{"aprilgrid", "a visual and a thermal camera are waved before an AprilGrid",
                  calibration<TargetType::kAprilgrid>},
    ScenarioEntry{"charuco", "the same, before a ChArUco board", calibration<TargetType::kCharuco>},
    ScenarioEntry{"aruco-grid", "the same, before an ArUco grid",
                  calibration<TargetType::kArucoGrid>},
    ScenarioEntry{"chessboard", "the same, before a chessboard",
                  calibration<TargetType::kCheckerboard>},
    ScenarioEntry{"circles", "the same, before a circle grid",
                  calibration<TargetType::kCirclegrid>},
    ScenarioEntry{"imu-thermal", "they are waved briskly before a ChArUco board, out of step",
                  [] { return imuCalibration("thermal-visual", TargetType::kCharuco); }},
    ScenarioEntry{"imu-back-to-back", "two pairs take turns at that before an AprilGrid",
                  [] { return imuCalibration("back-to-back", TargetType::kAprilgrid); }},
    ScenarioEntry{
        "imu-rest", "an IMU lies still for 40 minutes",
        [] { return slowCameras(0, [](double) { return figureEight(1.0)(0.0); }, 2400.0); }},
};

constexpr std::string_view kRoughSuffix = "-rough";

/// "NAME", or "NAME-rough".
Scenario scenarioNamed(const std::string& name) {
  const bool rough = name.ends_with(kRoughSuffix);
  const std::string plain = name.substr(0, name.size() - (rough ? kRoughSuffix.size() : 0));
  std::vector<std::string> names;
  for (const ScenarioEntry& entry : kScenarios) {
    names.emplace_back(entry.name);
    if (entry.name != plain) continue;
    Scenario scenario = entry.make();
    if (!rough) return scenario;
    if (scenario.poster || (scenario.cameras.empty() && !scenario.open_air)) {
      throw Error({}, fmt::format("'{}' is not a flight, so it has no rough variant", plain),
                  fmt::format("Name the flaws that it should have, as in '{}+imu_scale'", plain));
    }
    for (const RigFlaw flaw : kRigFlaws) scenario.add(flaw);
    return scenario;
  }
  const std::string known = joinNames(names);
  for (const ScenarioEntry& entry : kScenarios)
    names.push_back(entry.name + std::string(kRoughSuffix));
  throw Error({}, fmt::format("no scenario is named {}; there are {}", excerpt(name), known),
              fmt::format("Did you mean '{}'?", nearestName(name, names)));
}

RigFlaw flawNamed(const std::string& name) {
  if (const std::optional<RigFlaw> flaw = kRigFlawNames.find(name)) return *flaw;
  const std::vector<std::string> names = kRigFlawNames.all();
  throw Error({}, fmt::format("no flaw is named {}; there are {}", excerpt(name), joinNames(names)),
              fmt::format("Did you mean '{}'?", nearestName(name, names)));
}

}  // namespace

void Scenario::setRig(const Rig& other) {
  if (const std::optional<RigFault> fault = findFlightFault(other))
    throw Error({}, "the rig cannot be simulated: " + fault->cause, fault->remedy);
  rig = other;
  cameras.resize(rig.cameras.size(), cameras.empty() ? CameraBehaviour{} : cameras.front());
  for (const Camera& camera : other.cameras) {
    if (camera.modality == Modality::kThermal) makeThermal(camera.name);
  }
}

void Scenario::makeThermal(const std::string& camera) {
  constexpr double kFreezeEveryS = 15.0;
  constexpr double kFreezeS = 0.5;
  constexpr int kFreezes = 240;
  const std::size_t number = rig.cameraNumber(camera);
  rig.cameras[number].modality = Modality::kThermal;
  if (open_air) return;
  cameras[number].frozen.clear();
  for (int i = 0; i < kFreezes; ++i)
    cameras[number].frozen.push_back(
        {(i + 0.6) * kFreezeEveryS, (i + 0.6) * kFreezeEveryS + kFreezeS});
}

void Scenario::follow(const RecordedPath& recorded) {
  open_air.reset();
  path = recorded.path;
  duration_s = recorded.duration_s;
  scene = makeRoomAround(recorded.bounds);
}

void Scenario::show(const Target& target, Waving waving) {
  const bool paced = poster && poster->waving == waving;
  if (open_air) scene = makeHall();
  open_air.reset();
  poster.emplace(target, waving);
  path = poster->wave(rig);
  duration_s = poster->turnS() * static_cast<double>(facings(rig).size());
  calibration_error = {0.0, 0.0, 0.0, 0.0, 0.0};
  for (std::size_t i = 0; i < cameras.size(); ++i) {
    if (!paced) cameras[i].rate_hz = waving == Waving::kSlow ? 3.0 : 20.0;
    cameras[i].blur_px = rig.cameras[i].modality == Modality::kThermal ? 1.0 : 0.6;
  }
}

std::vector<ScenarioSummary> scenarioSummaries() {
  std::vector<ScenarioSummary> summaries;
  summaries.reserve(kScenarios.size() + 1);
  for (const ScenarioEntry& entry : kScenarios)
    summaries.push_back({entry.name, entry.description});
  summaries.push_back({"demo-rough", "the demo, with every flaw of an ordinary hobby rig"});
  return summaries;
}

Scenario makeScenario(const std::string& name_and_seed) {
  const std::size_t colon = name_and_seed.find(':');
  const std::string name = name_and_seed.substr(0, colon);
  const double seed = colon == std::string::npos
                          ? 1.0
                          : parseNumber(name_and_seed.substr(colon + 1)).value_or(-1.0);
  if (!(seed >= 0.0 && seed < 4e9 && seed == std::floor(seed)))
    throw Error({}, excerpt(name_and_seed) + " does not end in a seed",
                "Write NAME, or NAME:N with a whole number");
  std::size_t plus = name.find('+');
  Scenario scenario = scenarioNamed(name.substr(0, plus));
  while (plus != std::string::npos) {
    const std::size_t start = plus + 1;
    plus = name.find('+', start);
    scenario.add(flawNamed(name.substr(start, std::min(plus, name.size()) - start)));
  }
  scenario.name = name_and_seed;
  scenario.seed = static_cast<std::uint64_t>(seed);
  return scenario;
}

}  // namespace boresight
