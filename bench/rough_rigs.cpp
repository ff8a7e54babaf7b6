#include <fmt/core.h>

#include "bench/topics.h"
#include "io/open/open_log.h"
#include "io/sim/simulated_log.h"
#include "io/sim/true_camera.h"
#include "workbench/replay/runner.h"

namespace boresight::bench {
namespace {

/// A run that is this much worse than the clean one must say that something is wrong.
constexpr double kMustWarnFrom = 5.0;

std::ptrdiff_t restartsOf(const Trial& trial) {
  return std::ranges::count(trial.analysis.events.all(), EventKind::kRestart, &Event::kind);
}

bool warns(const Trial& trial) {
  return std::ranges::any_of(trial.analysis.events.all(), [](const Event& event) {
    return adviceFor(event.kind).severity != Severity::kNote;
  });
}

void printFlaws(const std::string& name, const Settings& settings) {
  printTable(fmt::format("Flaws on the flight '{}' (simulated)", name),
             "flaw | mean ATE m | worst | times the clean flight's | restarts | runs past five "
             "times | of those, without a warning");
  std::vector<std::pair<std::string, std::string>> rows{{"none", name}};
  for (const std::string& flaw : kRigFlawNames.all())
    rows.emplace_back(flaw, fmt::format("{}+{}", name, flaw));
  rows.emplace_back("all", name + "-rough");
  std::vector<Trial> clean;
  for (const auto& [label, scenario] : rows) {
    const std::vector<Trial> trials = runSeeds(makeScenario(scenario), {{label}}, settings).front();
    if (clean.empty()) clean = trials;
    std::ptrdiff_t restarts = 0;
    int far_off = 0;
    int silent = 0;
    for (std::size_t i = 0; i < trials.size(); ++i) {
      restarts += restartsOf(trials[i]);
      if (trials[i].ateM() <= kMustWarnFrom * clean[i].ateM()) continue;
      ++far_off;
      if (!warns(trials[i])) ++silent;
    }
    const double mean_m = meanOf(trials, &Trial::ateM);
    fmt::print("| {} | {:.4f} | {:.4f} | {:.1f} | {} | {} | {} |\n", label, mean_m,
               std::ranges::max_element(trials, {}, &Trial::ateM)->ateM(),
               mean_m / meanOf(clean, &Trial::ateM), restarts, far_off, silent);
  }
}

/// The errors of the first camera's time offset and readout at the end, and then their deviations.
Eigen::Array4d clockErrors(const Scenario& scenario, const Params& params) {
  Runner runner(std::make_shared<const Playback>(simulate(scenario), std::nullopt), params,
                EstimatorMode::kOdometry);
  FrameReport report;
  while (!runner.finished()) report = runner.step({});
  const RefinedCamera& found = report.cameras[0].refined.value();
  const Camera truth = trueCamera(scenario, 0, scenario.duration_s);
  return {found.time_offset_s - toSeconds(truth.time_offset), found.readout_s - truth.readout_s,
          found.deviation[CameraValue::kTimeOffset], found.deviation[CameraValue::kReadout]};
}

}  // namespace

void realRigs(const Settings& settings) {
  const std::optional<std::string> logs = settings.realData("logs");
  if (!logs) return;
  printTable("Real logs as they come",
             "log | poses | restarts | ATE m | time offset ms | readout ms");
  for (const char* name : {"euroc-mh01-stereo", "euroc-mh05-mono", "kitti07-mono-imu",
                           "kitti05-stereo-imu", "phone-board"}) {
    const Trial trial =
        runTogether(openLog(*logs + "/" + name), settings.applyTo({{name}})).front();
    const RefinedCamera& found = trial.analysis.refined.front().value();
    fmt::print("| {} | {} of {} | {} | {:.4f} | {:.1f} ± {:.1f} | {:.1f} ± {:.1f} |\n", name,
               trial.analysis.estimate.size(), trial.analysis.frameCount(), restartsOf(trial),
               trial.ateM(), 1e3 * found.time_offset_s,
               1e3 * found.deviation[CameraValue::kTimeOffset], 1e3 * found.readout_s,
               1e3 * found.deviation[CameraValue::kReadout]);
  }
}

void flawedFlights(const Settings& settings) { printFlaws("stereo", settings); }

void clockDeviations(const Settings& settings) {
  printTable("Errors of the time offset and the readout against their deviations (simulated)",
             "scenario | runs | offset: RMS error ms | stated | ratio | readout: RMS error ms | "
             "stated | ratio");
  for (const char* name : {"mono+rolling_shutter+clock_offset", "mono-rough"}) {
    std::vector<Eigen::Array4d> runs(std::size_t{6} * settings.seeds);
    Executor(0).forEach(runs.size(), [&](std::size_t number) {
      Scenario scenario = makeScenario(name);
      scenario.seed = number + 1;
      runs[number] = clockErrors(scenario, settings.paramsOf({}));
    });
    Eigen::Array4d squares = Eigen::Array4d::Zero();
    for (const Eigen::Array4d& run : runs)
      squares += run.square() / static_cast<double>(runs.size());
    const Eigen::Array4d ms = 1e3 * squares.sqrt();
    fmt::print("| {} | {} | {:.2f} | {:.2f} | {:.2f} | {:.2f} | {:.2f} | {:.2f} |\n", name,
               runs.size(), ms[0], ms[2], ms[0] / ms[2], ms[1], ms[3], ms[1] / ms[3]);
  }
}

}  // namespace boresight::bench
