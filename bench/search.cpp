#include <fmt/format.h>

#include "bench/program.h"
#include "bench/topics.h"
#include "io/open/open_log.h"
#include "workbench/tune/tune.h"

namespace boresight::bench {
namespace {

/// Few features and keyframes, and an IMU that is hardly believed.
Params badSettings() {
  Params params;
  params.threshold.budget = 40;
  params.frontend.fast_threshold = 60;
  params.imu.gyro_noise_scale = 30;
  params.imu.accel_noise_scale = 50;
  params.smoother.keyframes = 4;
  params.smoother.pixel_noise_px = 3;
  return params;
}

void searchRow(const std::string& name, const std::string& seen, const std::string& unseen) {
  TunePlan plan{planParts({{seen, openLog(seen)}, {unseen, openLog(unseen), true}}, std::nullopt,
                          {}, ReferenceKind::kTruth),
                badSettings()};
  plan.try_defaults = false;
  const auto start = std::chrono::steady_clock::now();
  const TuneResult result = runSearch(plan, TuneFolder(scratchFolder(), plan), Executor(0), {});
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
  std::filesystem::remove_all(scratchFolder());
  const std::size_t best = result.best.value();
  fmt::print("| {} | {:.4f} | {:.4f} | {:.4f} | {:.4f} | {:.4f} | {:.0f} |\n", name,
             result.searched[0].value().error_m, result.searched[best].value().error_m,
             result.held_out[0].value().error_m, result.held_out[best].value().error_m,
             runTogether(openLog(unseen), {{"defaults"}})[0].ateM(), taken.count());
}

}  // namespace

void searchFromBad(const Settings& settings) {
  printTable("ATE in m of a search of 48 trials from bad settings, which is not told the defaults",
             "searched on, then unseen | start | best | unseen: start | unseen: best | unseen: "
             "defaults | seconds");
  searchRow("demo, corridor-45 (simulated)", "sim:demo", "sim:corridor-45");
  const std::optional<std::string> mh01 = settings.realData("logs/euroc-mh01-stereo");
  const std::optional<std::string> mh05 = settings.realData("logs/euroc-mh05-mono");
  if (!mh01 || !mh05) return;
  searchRow("MH05, MH01", *mh05, *mh01);
  searchRow("MH01, MH05", *mh01, *mh05);
}

}  // namespace boresight::bench
