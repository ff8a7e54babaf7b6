#include <algorithm>
#include <numeric>

#include <fmt/core.h>

#include "bench/program.h"
#include "bench/topics.h"
#include "core/params/params_file.h"
#include "core/text/yaml.h"
#include "io/sim/simulated_log.h"
#include "workbench/replay/loop_run.h"
#include "workbench/replay/runner.h"

namespace boresight::bench {
namespace {

/// With the gate; without it; and without it or a rest, so that every keyframe is searched for.
enum Search : std::uint8_t { kGated, kUngated, kEveryKeyframe, kSearches };

struct LoopTrial {
  std::shared_ptr<const Playback> playback;
  Trajectory live;
  std::array<LoopResult, kSearches> searches;

  [[nodiscard]] double errorM(Trajectory path, const Interval& left_out) const {
    std::erase_if(path, [&](const StampedPose& pose) {
      return left_out.contains(playback->seconds(pose.time));
    });
    return evaluate(pairByTime(path, playback->readGroundTruth()), Alignment::kSe3).ate_m.rmse;
  }

  /// Those, of any search, whose two ends the corrected path does not put as they truly lay.
  [[nodiscard]] std::size_t falseLoops() const {
    const Trajectory truth = playback->readGroundTruth();
    const double tolerance_m = std::max(
        0.5, 1e-3 * evaluate(pairByTime(live, truth), Alignment::kNone).reference_length_m);
    std::size_t count = 0;
    for (const LoopResult& search : searches) {
      count += std::ranges::count_if(search.loops, [&](const Loop& loop) {
        const auto between = [&](const Trajectory& path) {
          return (poseAt(path, loop.then.time).value().inverse() *
                  poseAt(path, loop.now.time).value())
              .translation;
        };
        return (between(search.corrected) - between(truth)).norm() > tolerance_m;
      });
    }
    return count;
  }

  /// The loops of the ungated search around which the gated one closed none. Each then rests, so
  /// they need not close at the same keyframe.
  [[nodiscard]] std::size_t missedLoops(double rest_s) const {
    return std::ranges::count_if(searches[kUngated].loops, [&](const Loop& loop) {
      return std::ranges::none_of(searches[kGated].loops, [&](const Loop& other) {
        return std::abs(toSeconds(other.now.time - loop.now.time)) <= rest_s;
      });
    });
  }
};

/// The searches share the keyframes of one run of the estimator.
LoopTrial flyLoops(const std::shared_ptr<const Log>& log, Params params) {
  LoopTrial trial{std::make_shared<const Playback>(log, std::nullopt), {}, {}};
  params.loop.enabled = true;
  Runner runner(trial.playback, params, EstimatorMode::kOdometry);
  std::vector<LoopRun> runs{{*trial.playback, params}};
  params.loop.gate = params.loop.bundle_adjustment = false;
  runs.emplace_back(*trial.playback, params);
  params.loop.rest_s = 0.0;
  runs.emplace_back(*trial.playback, params);
  while (!runner.finished()) {
    const FrameReport report = runner.step({});
    if (report.state) trial.live.push_back({report.time, report.state->world_from_body});
    for (LoopRun& run : runs) {
      FrameReport copy = report;
      EventLog events;
      run.take(copy, events);
    }
  }
  for (std::size_t i = 0; i < runs.size(); ++i) {
    runs[i].finish();
    trial.searches.at(i) = *runs[i].result(trial.live);
  }
  return trial;
}

struct LoopCase {
  std::string flight;
  Scenario scenario;
  Variant variant;
  std::vector<LoopTrial> trials = {};

  [[nodiscard]] double mean(const std::function<double(const LoopTrial&)>& figure) const {
    return std::transform_reduce(trials.begin(), trials.end(), 0.0, std::plus(), figure) /
           static_cast<double>(trials.size());
  }
  [[nodiscard]] double total(const std::function<double(const LoopTrial&)>& figure) const {
    return mean(figure) * static_cast<double>(trials.size());
  }
};

void flyCases(std::vector<LoopCase>& cases, const Settings& settings) {
  for (LoopCase& flown : cases) flown.trials.resize(settings.seeds);
  Executor(0).forEach(cases.size() * settings.seeds, [&](std::size_t job) {
    LoopCase& flown = cases[job / settings.seeds];
    Scenario scenario = flown.scenario;
    scenario.seed = job % settings.seeds + 1;
    flown.trials[job % settings.seeds] =
        flyLoops(simulate(scenario), settings.paramsOf(flown.variant));
  });
}

Variant preset(const std::string& name) { return {"`" + name + "`", {}, {}, loadParams(name)}; }

}  // namespace

void loopClosure(const Settings& settings) {
  std::vector<LoopCase> cases{
      {"`laps`", makeScenario("laps"), preset("slam")},
      {"`laps`", makeScenario("laps"), preset("stereo-vo")},
      {"`look-alike`", makeScenario("look-alike"), preset("slam")},
      {"the 3 km box", makeScenario("thermal-flight"), preset("thermal-flight")}};
  if (const auto file = settings.realData("trajectories/euroc-v102-groundtruth.txt")) {
    Scenario scenario = makeScenario("laps");
    Findings notices;
    scenario.follow(readPath(*file, notices));
    cases.push_back({"V1_02's path", scenario, preset("slam")});
  }
  flyCases(cases, settings);

  printTable("Loop closure (simulated)",
             "flight | preset | live ATE, m | corrected ATE, m | worst ratio | loops | look-alikes "
             "refused | false loops | search, ms a keyframe | bundle, s");
  for (const LoopCase& flown : cases) {
    const auto live = [](const LoopTrial& trial) { return trial.errorM(trial.live, {}); };
    const auto corrected = [](const LoopTrial& trial) {
      return trial.errorM(trial.searches[kGated].corrected, {});
    };
    double worst = 0.0;
    for (const LoopTrial& trial : flown.trials)
      worst = std::max(worst, corrected(trial) / live(trial));
    fmt::print(
        "| {} | {} | {:.4f} | {:.4f} | {:.2f} | {:.1f} | {:.0f} | {:.0f} | {:.1f} | {:.1f} |\n",
        flown.flight, flown.variant.name, flown.mean(live), flown.mean(corrected), worst,
        flown.mean([](const LoopTrial& trial) { return trial.searches[kGated].loops.size(); }),
        flown.mean([](const LoopTrial& trial) {
          return trial.searches[kEveryKeyframe].counts.look_alikes;
        }),
        flown.total(&LoopTrial::falseLoops), flown.mean([](const LoopTrial& trial) {
          return trial.searches[kGated].search_ms /
                 static_cast<double>(trial.searches[kGated].counts.keyframes);
        }),
        flown.mean([](const LoopTrial& trial) { return 1e-3 * trial.searches[kGated].bundle_ms; }));
  }

  printTable("The gate (simulated): gated, ungated with the same rest, and every keyframe",
             "flight | preset | queries | places compared | loops missed");
  for (const LoopCase& flown : cases) {
    const auto three = [&](std::size_t LoopCounts::* count) {
      const auto of = [&](Search search) {
        return flown.mean(
            [&](const LoopTrial& trial) { return trial.searches.at(search).counts.*count; });
      };
      return fmt::format("{:.0f}, {:.0f} (-{:.0f}%), {:.0f} (-{:.0f}%)", of(kGated), of(kUngated),
                         100.0 * (1.0 - of(kGated) / of(kUngated)), of(kEveryKeyframe),
                         100.0 * (1.0 - of(kGated) / of(kEveryKeyframe)));
    };
    fmt::print(
        "| {} | {} | {} | {} | {:.0f} of {:.0f} |\n", flown.flight, flown.variant.name,
        three(&LoopCounts::queries), three(&LoopCounts::comparisons),
        flown.total([&](const LoopTrial& trial) {
          return trial.missedLoops(flown.variant.params.loop.rest_s);
        }),
        flown.total([](const LoopTrial& trial) { return trial.searches[kUngated].loops.size(); }));
  }
}

void darkness(const Settings& settings) {
  const Scenario scenario = makeScenario("dark-lap");
  std::vector<LoopCase> cases{{"coasts on the IMU", scenario, preset("slam")},
                              {"gives up after 1 s and restarts", scenario, preset("slam")},
                              {"has no IMU", scenario, preset("stereo-vo")}};
  cases[1].variant.assignments = {"health.max_coast_s=1"};
  cases[2].variant.assignments = {"odometry.use_imu=false"};
  flyCases(cases, settings);
  printTable("Three seconds of darkness (simulated)",
             "preset | in the dark it | relocalised after, s | live ATE, m | corrected ATE, m");
  const Interval dark{kDarkLapGap.start_s, kDarkLapGap.end_s + 0.1};
  for (const LoopCase& flown : cases) {
    fmt::print("| {} | {} | {:.1f} | {:.3f} | {:.3f} |\n", flown.variant.name, flown.flight,
               flown.mean([](const LoopTrial& trial) {
                 const std::vector<Loop>& loops = trial.searches[kGated].loops;
                 const auto found = std::ranges::find(loops, true, &Loop::relocalised);
                 return found == loops.end()
                            ? NAN
                            : trial.playback->seconds(found->now.time) - kDarkLapGap.end_s;
               }),
               flown.mean([&](const LoopTrial& trial) { return trial.errorM(trial.live, dark); }),
               flown.mean([&](const LoopTrial& trial) {
                 return trial.errorM(trial.searches[kGated].corrected, dark);
               }));
  }
}

void mapGrowth(const Settings& /*settings*/) {
  const std::filesystem::path folder = scratchFolder();
  printTable("Memory and time of `slam` against the length of the log (simulated)",
             "log | keyframes | peak MB without loop closure | with the pose graph | with the "
             "bundle | live ms per frame | search, ms a keyframe");
  for (const char* seconds : {"30", "300"}) {
    peakMegabytes({"simulate", "laps", "--duration", seconds, "--out", folder});
    const auto run = [&](const char* assignment) {
      return peakMegabytes({"run", folder, "--params", "slam", "--set", assignment, "--threads",
                            "1", "--out", folder});
    };
    const std::array megabytes{run("loop.enabled=false"), run("loop.bundle_adjustment=false"),
                               run("loop.enabled=true")};
    const YamlValue summary = YamlValue::load(folder / "summary.json");
    const YamlValue loops = summary.at("loop_closure");
    fmt::print("| {} s | {} | {:.0f} | {:.0f} | {:.0f} | {:.1f} | {:.1f} |\n", seconds,
               loops.at("keyframes").text(), megabytes[0], megabytes[1], megabytes[2],
               summary.at("cpu_ms_per_frame").number(),
               loops.at("search_ms").number() / loops.at("keyframes").number());
  }
  std::filesystem::remove_all(folder);
}

}  // namespace boresight::bench
