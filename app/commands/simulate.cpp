#include <fmt/core.h>

#include "app/commands/commands.h"
#include "core/rig/overlay.h"
#include "io/folders/euroc_writer.h"
#include "io/sim/simulated_log.h"

namespace boresight {
namespace {

struct SimulateOptions {
  std::string scenario;
  std::optional<std::uint32_t> seed;
  std::optional<double> duration_s;
  std::filesystem::path out;
  FlightOptions flight;
  std::filesystem::path path;
  std::filesystem::path target;
  std::vector<std::string> thermal;
  std::optional<double> corner_noise_px;
};

void writeSimulation(const SimulateOptions& options, Console& console) {
  Scenario scenario = makeScenario(options.scenario.substr(
      options.scenario.starts_with(kSimulatedPrefix) ? kSimulatedPrefix.size() : 0));
  Findings notices;
  Rig rig = scenario.rig;
  if (const std::optional<Rig> own = options.flight.buildProject(notices).rigIfAny())
    rig = layOver(rig, *own);
  if (!options.flight.selection.cameras.empty()) rig.keepCameras(options.flight.selection.cameras);
  if (!rig.cameras.empty()) scenario.setRig(rig);
  for (const std::string& camera : options.thermal) scenario.makeThermal(camera);
  const Waving waving = scenario.poster ? scenario.poster->waving : Waving::kSlow;
  if (!options.target.empty()) {
    scenario.show(readTarget(YamlValue::load(options.target)), waving);
  } else if (scenario.poster) {
    scenario.show(Target(scenario.poster->target), waving);
  }
  if (!options.path.empty()) scenario.follow(readPath(options.path, notices));
  if (options.corner_noise_px && !scenario.poster)
    throw Error({"--corners"}, "the scenario shows no target",
                "Choose one that does, or give --target");
  scenario.corner_noise_px = options.corner_noise_px;
  console.warn(notices);
  if (options.seed) scenario.seed = *options.seed;
  scenario.duration_s = options.duration_s.value_or(scenario.duration_s);
  options.flight.guard({options.path, options.target}).checkFolder(options.out / "mav0");
  writeEurocLog(
      *simulate(scenario), options.out, Executor(options.flight.threads),
      [&](double share) { console.progress("Rendering", share); },
      scenario.poster ? std::optional(scenario.poster->target) : std::nullopt);
  console.result({{"scenario", scenario.name},
                  {"seed", scenario.seed},
                  {"duration_s", scenario.duration_s},
                  {"out", options.out.string()}},
                 fmt::format("Wrote {:g} s of the simulated flight '{}' to {}\n",
                             scenario.duration_s, scenario.name, options.out.string()));
}

}  // namespace

void addSimulate(CLI::App& app, Console& console) {
  const auto options = std::make_shared<SimulateOptions>();
  CLI::App& command = *app.add_subcommand("simulate", "Write a simulated flight as a EuRoC folder");
  command.add_option("SCENARIO", options->scenario, "One of those below")->required();
  command.add_option("--out", options->out, "The folder to write")->type_name("DIR")->required();
  command
      .add_option("--seed", options->seed,
                  "Chooses the noise, the biases and the textures (default: 1)")
      ->type_name("N");
  command.add_option("--duration", options->duration_s, "Its length, if not the scenario's own")
      ->type_name("S")
      ->check(numberBetween(0.1, 36000));
  command
      .add_option("--path", options->path, "Fly along this TUM, KITTI or EuRoC trajectory instead")
      ->type_name("FILE");
  command.add_option("--target", options->target, "Wave the rig before this target instead")
      ->type_name("FILE")
      ->excludes("--path");
  command
      .add_option("--corners", options->corner_noise_px,
                  "Write the target's corners with this noise, and no images")
      ->type_name("PX")
      ->check(numberBetween(0.0, 10.0))
      ->excludes("--path");
  addNamesOption(command, "--thermal", options->thermal,
                 "Make these cameras thermal, such as cam0,cam2");
  addRigOptions(command, options->flight);
  addThreadsOption(command, options->flight.threads);
  addJsonFlag(command, console);
  std::string footer = "Scenarios:\n";
  for (const auto& [name, description] : scenarioSummaries())
    footer += fmt::format("  {:<18}{}\n", name, description);
  footer +=
      "\nNAME-rough is a flight with all of these flaws, which its rig does not state.\n"
      "NAME+FLAW+FLAW is any scenario with those named, such as stereo+rolling_shutter:\n";
  for (const RigFlaw flaw : kRigFlaws)
    footer += fmt::format("  {:<18}{}\n", kRigFlawNames[flaw], describeFlaw(flaw));
  command.footer(footer);
  command.callback([options, &console] { writeSimulation(*options, console); });
}

}  // namespace boresight
