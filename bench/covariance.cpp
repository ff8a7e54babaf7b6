#include <fmt/core.h>

#include "bench/nees.h"
#include "bench/topics.h"
#include "core/base/executor.h"

namespace boresight::bench {
namespace {

/// `adapt` may change a run's scenario and parameters.
void printNees(const std::string& title, const Settings& settings,
               const std::function<void(Scenario&, Params&)>& adapt) {
  constexpr std::array kScenarios{"demo", "stereo", "mono"};
  const std::size_t runs = std::size_t{2} * settings.seeds;
  std::vector<Eigen::Array2d> means(kScenarios.size() * runs);
  Executor(0).forEach(means.size(), [&](std::size_t job) {
    Scenario scenario = makeScenario(kScenarios.at(job / runs));
    scenario.seed = job + 1;
    Params params = settings.paramsOf({});
    adapt(scenario, params);
    means[job] = meanNees(scenario, params);
  });
  printTable(title, "scenario | runs | attitude | position | position, worst run");
  const auto print = [](const char* name, std::span<const Eigen::Array2d> part) {
    Eigen::Array2d mean = Eigen::Array2d::Zero();
    double worst = 0.0;
    for (const Eigen::Array2d& run : part) {
      mean += run / static_cast<double>(part.size());
      worst = std::max(worst, run[1]);
    }
    fmt::print("| {} | {} | {:.2f} | {:.2f} | {:.1f} |\n", name, part.size(), mean[0], mean[1],
               worst);
  };
  for (std::size_t i = 0; i < kScenarios.size(); ++i)
    print(kScenarios.at(i), std::span(means).subspan(i * runs, runs));
  print("all", means);
}

}  // namespace

void poseCovariance(const Settings& settings) {
  printNees("Mean NEES, of which 3 is expected (simulated)", settings, [](Scenario&, Params&) {});
}

void assumedCovariance(const Settings& settings) {
  printNees("Mean NEES with the faults that the parameters assume (simulated)", settings,
            simulateAssumedFaults);
}

}  // namespace boresight::bench
