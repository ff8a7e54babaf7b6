#include <fmt/format.h>

#include "bench/topics.h"
#include "core/base/executor.h"
#include "core/base/statistics.h"
#include "io/open/open_log.h"

namespace boresight::bench {
namespace {

void printStages(const std::string& name, const Trial& trial) {
  auto stages = trial.analysis.total_times.ms;
  for (double& ms : stages) ms = trial.analysis.perFrame(ms);
  fmt::print("| {} | {:.2f} | {:.2f} | {:.2f} |\n", name, fmt::join(stages, " | "),
             trial.msPerFrame(), quantile(trial.frame_ms, 0.99));
}

/// One run says little: a start a second later changes the error by a tenth or more.
void printOtherStarts(const std::string& logs, const Settings& settings) {
  printTable("The real clips, started at each whole second",
             "clip | starts | median ATE m | least | most");
  for (const auto& [name, log, cameras, starts] :
       std::vector<std::tuple<std::string, std::string, std::vector<std::string>, std::size_t>>{
           {"MH01 stereo", "euroc-mh01-stereo", {}, 7},
           {"MH01, cam0 alone", "euroc-mh01-stereo", {"cam0"}, 7},
           {"MH01, cam1 alone", "euroc-mh01-stereo", {"cam1"}, 7},
           {"MH05 mono", "euroc-mh05-mono", {}, 13}}) {
    const std::shared_ptr<const Log> opened = openLog(fmt::format("{}/{}", logs, log));
    std::vector<double> errors(starts);
    Executor(0).forEach(starts, [&, &chosen = cameras](std::size_t second) {
      const Variant variant{"", {}, {chosen, static_cast<double>(second), {}}};
      errors[second] = runTogether(opened, settings.applyTo({variant})).front().ateM();
    });
    fmt::print("| {} | {} | {:.4f} | {:.4f} | {:.4f} |\n", name, starts, median(errors),
               std::ranges::min(errors), std::ranges::max(errors));
  }
}

}  // namespace

void realClips(const Settings& settings) {
  const std::optional<std::string> logs = settings.realData("logs");
  if (!logs) return;
  std::vector<std::pair<std::string, Trial>> timed;
  printTable("Real clips", "clip | poses | ATE m | scale | prediction with IMU px | without px");
  for (const auto& [name, log, selection] :
       std::vector<std::tuple<std::string, std::string, Selection>>{
           {"MH01 stereo", "euroc-mh01-stereo", {}},
           {"MH01, cam0 alone", "euroc-mh01-stereo", {{"cam0"}, {}, {}}},
           {"MH05 mono", "euroc-mh05-mono", {}},
           {"MH05 mono from 8 s", "euroc-mh05-mono", {{}, 8.0, {}}}}) {
    const std::vector<Trial> trials =
        runTogether(openLog(*logs + "/" + log),
                    settings.applyTo({{name, {}, selection},
                                      {name, {"frontend.imu_prediction=false"}, selection}}));
    const Analysis& analysis = trials[0].analysis;
    const std::size_t started = analysis.frameCount() - analysis.estimate.size() + 1;
    fmt::print("| {} | {} of {} | {:.4f} | {:.3f} | {:.2f} | {:.2f} |\n", name,
               analysis.estimate.size(), analysis.frameCount(), trials[0].metrics.ate_m.rmse,
               trials[0].metrics.scale, trials[0].predictionErrorPx(started, analysis.frameCount()),
               trials[1].predictionErrorPx(started, analysis.frameCount()));
    timed.emplace_back(name, trials[0]);
  }
  printTable("Time per stage on the real clips, ms per frame",
             fmt::format("clip | {} | all | 99th percentile", fmt::join(kStageNames.names, " | ")));
  for (const auto& [name, trial] : timed) printStages(name, trial);
  printOtherStarts(*logs, settings);
}

void simulatedFlights(const Settings& settings) {
  printTable("Flights (simulated)", "scenario | path m | mean ATE m | worst ATE m | ms per frame");
  for (const char* name : {"demo", "stereo", "thermal", "mono", "blackout"}) {
    const std::vector<Trial> trials = runSeeds(makeScenario(name), {{name}}, settings).front();

    fmt::print("| {} | {:.0f} | {:.4f} | {:.4f} | {:.2f} |\n", name,
               trials[0].metrics.reference_length_m, meanOf(trials, &Trial::ateM),
               std::ranges::max_element(trials, {}, &Trial::ateM)->ateM(),
               meanOf(trials, &Trial::msPerFrame));
  }
}

}  // namespace boresight::bench
