#include <array>

#include <fmt/format.h>

#include "bench/topics.h"
#include "core/base/statistics.h"
#include "io/log/cached_log.h"
#include "io/open/open_log.h"
#include "workbench/replay/runner.h"

namespace boresight::bench {
namespace {

/// With the stages' wall times.
Analysis flyOn(int threads, const std::shared_ptr<const Playback>& playback, const Params& params) {
  const Resources resources = timedResources(threads);
  Analysis analysis;
  for (Runner runner(playback, params, EstimatorMode::kOdometry); !runner.finished();)
    analysis.add(*playback, runner.step(resources, Executor(1)));
  return analysis;
}

bool sameBits(const StampedPose& a, const StampedPose& b) {
  return a.time == b.time && a.world_from_body.translation == b.world_from_body.translation &&
         a.world_from_body.rotation.coeffs() == b.world_from_body.rotation.coeffs();
}

void compareThreads(const std::string& scenario, const Variant& variant, const Settings& settings) {
  constexpr int kRounds = 11;
  constexpr std::size_t kEveryImage = 10000;
  const auto playback = std::make_shared<const Playback>(
      cacheImages(openLog("sim:" + scenario), kEveryImage), std::nullopt, Selection{{}, {}, 10.0});
  Executor(0).forEach(playback->frameCount(), [&](std::size_t frame) {
    Findings ignored;
    for (std::size_t camera = 0; camera < playback->rig().cameras.size(); ++camera)
      std::ignore = playback->readImage(frame, camera, ignored);
  });
  const Params params = settings.paramsOf(variant);
  std::vector<double> one_ms;
  std::vector<double> two_ms;
  std::vector<double> ratios;
  std::vector<double> ceilings;
  bool same = true;
  for (int round = 0; round < kRounds; ++round) {
    const Analysis one = flyOn(1, playback, params);
    const Analysis two = flyOn(2, playback, params);
    one_ms.push_back(one.perFrame(one.total_times.total()));
    two_ms.push_back(two.perFrame(two.total_times.total()));
    ratios.push_back(one_ms.back() / two_ms.back());
    // Cores that are shared, or are two threads of one, do not give twice the work even to two
    // separate runs.
    std::array<double, 2> speeds{};
    Executor(2).forEach(speeds.size(), [&](std::size_t i) {
      speeds.at(i) = one.total_times.total() / flyOn(1, playback, params).total_times.total();
    });
    ceilings.push_back(speeds[0] + speeds[1]);
    same = same && std::ranges::equal(one.estimate, two.estimate, sameBits);
  }
  fmt::print("| {} | {} | {:.2f} | {:.2f} | {:.2f} | {:.2f} to {:.2f} | {:.2f} | {} |\n", scenario,
             variant.name, median(one_ms), median(two_ms), median(ratios), std::ranges::min(ratios),
             std::ranges::max(ratios), median(ceilings), same ? "yes" : "NO");
}

}  // namespace

void twoThreads(const Settings& settings) {
  printTable("Two threads on four cameras (simulated)",
             "scenario | rule | one thread, ms | two, ms | ratio | its range | two separate runs | "
             "same poses");
  compareThreads("demo", {"default"}, settings);
  compareThreads("back-to-back", {"default"}, settings);
  compareThreads("demo", {"off", {"threshold.rule=off"}}, settings);
}

}  // namespace boresight::bench
