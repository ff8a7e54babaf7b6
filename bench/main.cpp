#include <cstdio>

#include <CLI/CLI.hpp>
#include <fmt/core.h>

#include "bench/topics.h"

namespace boresight::bench {
namespace {

constexpr std::array<std::pair<const char*, void (*)(const Settings&)>, 40> kTopics{
    {{"growth", growth},  // First: a child's peak memory counts from what this process holds.
     {"map-growth", mapGrowth},
     {"batch-growth", batchGrowth},
     {"large-bag", largeBag},
     {"imu-speed", imuSpeed},
     {"live", liveWindow},
     {"live-long", liveLongLog},
     {"tune", searchFromBad},
     {"real", realClips},
     {"flights", simulatedFlights},
     {"real-rigs", realRigs},
     {"flaws", flawedFlights},
     {"clock-deviations", clockDeviations},
     {"covariance", poseCovariance},
     {"assumed-covariance", assumedCovariance},
     {"front-end", frontendSpeed},
     {"threads", twoThreads},
     {"heap", heapUse},
     {"prediction", prediction},
     {"white-wall", whiteWall},
     {"corridor", corridor},
     {"rich-scene", richScene},
     {"scaling", scaling},
     {"loops", loopClosure},
     {"darkness", darkness},
     {"savings", slamSavings},
     {"odometry", stereoOdometry},
     {"conditioning", conditioningSpeed},
     {"baro", baroModels},
     {"thermal-flight", thermalFlights},
     {"calibrations", realCalibrations},
     {"calibration-speed", calibrationSpeed},
     {"targets", simulatedTargets},
     {"deviations", simulatedDeviations},
     {"imu", simulatedImu},
     {"imu-deviations", imuDeviations},
     {"no-rig", flightFromNoRig},
     {"flight-deviations", flightDeviations},
     {"batch-ranking", batchRanking},
     {"doctor", cleanDoctor}}};

int runBench(int argc, char** argv) {
  std::vector<std::string> names;
  std::ranges::transform(kTopics, std::back_inserter(names),
                         [](const auto& topic) { return topic.first; });
  std::vector<std::string> chosen;
  Settings settings;
  CLI::App app("Prints tables of accuracy, time and memory, in Markdown.");
  app.add_option("TOPIC", chosen, "Those to run (default: all)")->check(CLI::IsMember(names));
  app.add_option("--seeds", settings.seeds, "Runs of each simulated scenario")
      ->check(CLI::Range(1, 100))
      ->capture_default_str();
  app.add_option("--data", settings.data, "The folder of real data")->envname("BORESIGHT_DATA");
  app.add_option("--set", settings.assignments, "Change a parameter in every run")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
  CLI11_PARSE(app, argc, argv);
  for (const auto& [name, run] : kTopics) {
    if (chosen.empty() || std::ranges::count(chosen, name) > 0) run(settings);
    std::fflush(stdout);
  }
  return 0;
}

}  // namespace
}  // namespace boresight::bench

int main(int argc, char** argv) {
  try {
    return boresight::bench::runBench(argc, argv);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    return 1;
  }
}
