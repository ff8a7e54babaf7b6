#include <fmt/format.h>

#include "bench/topics.h"
#include "io/sim/simulated_log.h"

// The tables of Minervini, Carrio and Guglieri (2025), on simulated flights.
namespace boresight::bench {
namespace {

Selection only(std::vector<std::string> cameras) { return {std::move(cameras), {}, {}}; }

/// Three cells: the time per frame, and the changes in error and in time from `baseline`.
std::string costAgainst(const std::vector<Trial>& trials, const std::vector<Trial>& baseline) {
  const auto change = [&](auto figure) {
    return 100.0 * (meanOf(trials, figure) / meanOf(baseline, figure) - 1.0);
  };
  return fmt::format("{:.2f} | {:+.0f}% | {:+.0f}%", meanOf(trials, &Trial::msPerFrame),
                     change(&Trial::ateM), change(&Trial::msPerFrame));
}

/// How far the estimate's move between two times of the scenario is from the true one.
double driftM(const Trial& trial, double from_s, double to_s) {
  const auto at = [&](double time_s) {
    return std::ranges::lower_bound(
        trial.pairs, kSimulatedEpoch + fromSeconds(time_s) - kMillisecond, {}, &PosePair::time);
  };
  if (at(to_s) == trial.pairs.end()) return INFINITY;
  const std::array ends{*at(from_s), *at(to_s)};
  return evaluate(ends, Alignment::kOrigin).final_drift_m;
}

}  // namespace

void prediction(const Settings& settings) {
  const Scenario scenario = makeScenario("rolls");
  const auto trials =
      runSeeds(scenario, {{"with"}, {"without", {"frontend.imu_prediction=false"}}}, settings);
  printTable("Prediction error in rolls (simulated)",
             "peak rad/s | without IMU px | with IMU px | ratio | tracked without | tracked with");
  for (const auto& [rate, start_s] : {std::pair(1, 2.5), {5, 6.5}, {12, 10.5}}) {
    const auto first = static_cast<std::size_t>(start_s * scenario.cameras[0].rate_hz);
    const auto count = static_cast<std::size_t>(3.5 * scenario.cameras[0].rate_hz);
    const auto error = [&](const Trial& trial) {
      return trial.predictionErrorPx(first, first + count);
    };
    const auto tracked = [&](const Trial& trial) {
      double sum = 0.0;
      for (const auto& [squares, tracks] :
           std::span(trial.prediction_squares).subspan(first, count))
        sum += tracks;
      return sum / static_cast<double>(count);
    };
    fmt::print("| {} | {:.2f} | {:.2f} | {:.0f} | {:.0f} | {:.0f} |\n", rate,
               meanOf(trials[1], error), meanOf(trials[0], error),
               meanOf(trials[1], error) / meanOf(trials[0], error), meanOf(trials[1], tracked),
               meanOf(trials[0], tracked));
  }
}

void whiteWall(const Settings& settings) {
  // Left to its defaults, the blind pair would give up and restart after five seconds.
  const std::vector<Variant> variants{
      {"facing pair", {"health.max_coast_s=60"}, only({"cam0", "cam1"})}, {"four cameras"}};
  const auto trials = runSeeds(makeScenario("white-wall"), variants, settings);
  printTable("Drift before a white wall, m (simulated)",
             "cameras | after 3 s | after 5 s | after 10 s | worst after 10 s");
  for (std::size_t i = 0; i < variants.size(); ++i) {
    const auto after = [](double seconds) {
      return [seconds](const Trial& trial) {
        return driftM(trial, kWhiteWallHover.start_s, kWhiteWallHover.start_s + seconds);
      };
    };
    fmt::print("| {} | {:.4f} | {:.4f} | {:.4f} | {:.4f} |\n", variants[i].name,
               meanOf(trials[i], after(3)), meanOf(trials[i], after(5)),
               meanOf(trials[i], after(10)),
               after(10)(*std::ranges::max_element(trials[i], {}, after(10))));
  }
}

void corridor(const Settings& settings) {
  const std::vector<Variant> variants{{"first pair", {}, only({"cam0", "cam1"})},
                                      {"second pair", {}, only({"cam2", "cam3"})},
                                      {"four, rule off", {"threshold.rule=off"}},
                                      {"four, paper's rule", {"threshold.rule=paper"}},
                                      {"four, balanced rule (default)"}};

  for (const char* name : {"corridor", "corridor-45"}) {
    const auto trials = runSeeds(makeScenario(name), variants, settings);
    const std::vector<Trial>& unruled = trials[2];
    const double length_m = unruled[0].metrics.reference_length_m;
    printTable(fmt::format("Scenario {}, {:.0f} m (simulated)", name, length_m),
               "cameras | ATE m, by seed | mean | of the path | ms per frame | error against off | "
               "time against off");
    for (std::size_t i = 0; i < variants.size(); ++i) {
      std::vector<double> errors;
      std::ranges::transform(trials[i], std::back_inserter(errors), &Trial::ateM);
      const double mean = meanOf(trials[i], &Trial::ateM);
      fmt::print("| {} | {:.3f} | {:.3f} | {:.3f}% | {} |\n", variants[i].name,
                 fmt::join(errors, " "), mean, 100.0 * mean / length_m,
                 costAgainst(trials[i], unruled));
    }
  }
}

void richScene(const Settings& settings) {
  printTable("The rules where texture abounds (simulated)",
             "scenario | rule | mean ATE m | ms per frame | error against off | time against off");
  const std::vector<Variant> variants{
      {"off", {"threshold.rule=off"}}, {"paper", {"threshold.rule=paper"}}, {"balanced"}};
  for (const char* name : {"back-to-back", "demo"}) {
    const auto trials = runSeeds(makeScenario(name), variants, settings);
    for (std::size_t i = 0; i < variants.size(); ++i) {
      fmt::print("| {} | {} | {:.4f} | {} |\n", name, variants[i].name,
                 meanOf(trials[i], &Trial::ateM), costAgainst(trials[i], trials[0]));
    }
  }
}

void scaling(const Settings& settings) {
  const Scenario scenario = makeScenario("ring");
  std::vector<Variant> variants;
  for (std::vector<std::string> names = scenario.rig.cameraNames(); !names.empty();
       names.resize(names.size() - 2)) {
    variants.insert(variants.begin(),
                    {{"balanced", {}, only(names)}, {"off", {"threshold.rule=off"}, only(names)}});
  }
  const auto trials = runSeeds(scenario, variants, settings);
  printTable("Time per frame against the number of cameras (simulated)",
             "cameras | default ms | per camera | rule off ms | per camera");
  for (std::size_t i = 0; i < variants.size(); i += 2) {
    const auto cameras = static_cast<double>(variants[i].selection.cameras.size());
    const double balanced = meanOf(trials[i], &Trial::msPerFrame);
    const double off = meanOf(trials[i + 1], &Trial::msPerFrame);
    fmt::print("| {} | {:.2f} | {:.2f} | {:.2f} | {:.2f} |\n", cameras, balanced,
               balanced / cameras, off, off / cameras);
  }
}

}  // namespace boresight::bench
