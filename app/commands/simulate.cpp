#include <fmt/core.h>

#include "app/commands/commands.h"
#include "core/log/euroc_writer.h"
#include "core/sim/simulated_log.h"

namespace boresight {
namespace {

struct SimulateOptions {
  std::string scenario;
  std::uint32_t seed = 1;
  std::optional<double> duration_s;
  std::filesystem::path out;
  int threads = 0;
};

void writeSimulation(const SimulateOptions& options, Console& console) {
  Scenario scenario = makeScenario(options.scenario.substr(
      options.scenario.starts_with(kSimulatedPrefix) ? kSimulatedPrefix.size() : 0));
  scenario.seed = options.seed;
  scenario.duration_s = options.duration_s.value_or(scenario.duration_s);
  writeEurocLog(*simulate(scenario), options.out, Executor(options.threads),
                [&](double share) { console.progress("Rendering", share); });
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
  command.add_option("--seed", options->seed, "Chooses the noise, the biases and the textures")
      ->type_name("N")
      ->capture_default_str();
  command.add_option("--duration", options->duration_s, "Its length, if not the scenario's own")
      ->type_name("S")
      ->check(numberBetween(0.1, 36000));
  addThreadsOption(command, options->threads);
  addJsonFlag(command, console);
  std::string footer = "Scenarios:\n";
  for (const auto& [name, description] : scenarioSummaries())
    footer += fmt::format("  {:<16}{}\n", name, description);
  command.footer(footer);
  command.callback([options, &console] { writeSimulation(*options, console); });
}

}  // namespace boresight
