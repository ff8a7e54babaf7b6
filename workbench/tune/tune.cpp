#include "workbench/tune/tune.h"

#include <algorithm>
#include <numeric>

#include <fmt/format.h>

#include "core/params/params_file.h"
#include "io/diagnostics/diagnostics.h"
#include "workbench/replay/runner.h"
#include "workbench/tune/proposals.h"

namespace boresight {
namespace {

/// This is fixed, so that the number of threads cannot change which trials are proposed.
constexpr std::size_t kTrialsPerRound = 6;

struct TrialRun {
  std::size_t trial;
  Runner runner;
  std::size_t poses = 0;
  Trajectory scored = {};

  void step(bool output) {
    const FrameReport report = runner.step({});
    if (report.state) ++poses;
    if (output && !report.output.empty()) scored.push_back(report.output.back());
    if (!output && report.state) scored.push_back({report.time, report.state->world_from_body});
  }
};

/// The trials go through the log side by side, so that each image is decoded once for all of them.
void runSideBySide(const Playback& playback, std::span<TrialRun> runs, bool output,
                   const Executor& executor, const std::function<void(double)>& progress) {
  const std::size_t frames = playback.frameCount();
  for (std::size_t frame = 0; frame < frames; ++frame) {
    progress(static_cast<double>(frame) / static_cast<double>(frames));
    const std::size_t ahead = frame + 1 < frames ? playback.rig().cameras.size() : 0;
    executor.forEach(runs.size() + ahead, [&](std::size_t job) {
      Findings seen_in_a_replay;
      if (job < ahead) std::ignore = playback.readImage(frame + 1, job, seen_in_a_replay);
      if (job >= ahead) runs[job - ahead].step(output);
    });
  }
}

/// Runs the trials in `numbers` wherever they lack a result: on the held-out parts if `held_out`,
/// and otherwise on the searched parts.
void completeTrials(const TunePlan& plan, const TuneFolder& folder,
                    std::span<const std::size_t> numbers, bool held_out,
                    std::vector<TuneTrial>& trials, const Executor& executor,
                    const Progress& progress, const std::string& stage) {
  const auto parts =
      static_cast<double>(std::ranges::count(plan.parts, held_out, &TunePart::held_out));
  double done = -1.0;
  for (std::size_t number = 0; number < plan.parts.size(); ++number) {
    const TunePart& part = plan.parts[number];
    if (part.held_out != held_out) continue;
    ++done;
    std::vector<TrialRun> runs;
    for (const std::size_t trial : numbers) {
      if (!trials[trial].results[number])
        runs.push_back({trial, {part.playback, trials[trial].params, EstimatorMode::kOdometry}});
    }
    if (runs.empty()) continue;
    runSideBySide(*part.playback, runs, plan.scoresOutput(), executor,
                  [&](double share) { progress(stage, (done + share) / parts); });
    for (const TrialRun& run : runs) {
      PartResult result{run.poses,
                        run.runner.cpuMs() / static_cast<double>(part.playback->frameCount())};
      if (const std::optional<FlightScore> score = scoreFlight(run.scored, part.reference)) {
        result.error_m = score->error_m;
        result.path_m = score->path_m;
      }
      logDebug(
          fmt::format("Trial {} on part {}: {} poses, error {:.3g} m, {:.2f} ms a frame, with {}",
                      run.trial, number, result.poses, result.error_m.value_or(NAN), result.cpu_ms,
                      formatChangedParams(trials[run.trial].params)));
      folder.store(run.trial, number, result);
      trials[run.trial].results[number] = result;
    }
  }
}

}  // namespace

TuneResult runSearch(const TunePlan& plan, const TuneFolder& folder, const Executor& executor,
                     const Progress& progress,
                     const std::function<void(const TuneResult&)>& found) {
  constexpr double kSearchShare = 0.93;
  TuneResult result = rankTrials(plan, folder.load());
  const std::size_t total = std::max(plan.trials, result.trials.size());
  for (std::size_t first = 0; first < total; first += kTrialsPerRound) {
    const std::size_t end = std::min(first + kTrialsPerRound, total);
    if (result.trials.size() < end)
      folder.add(proposeTrials(plan, result, end - result.trials.size()), result.trials);
    if (result.trials.size() <= first) break;
    std::vector<std::size_t> round(std::min(end, result.trials.size()) - first);
    std::iota(round.begin(), round.end(), first);
    const auto share = [&](std::size_t trials) {
      return kSearchShare * static_cast<double>(trials) / static_cast<double>(total);
    };
    completeTrials(plan, folder, round, false, result.trials, executor,
                   partOf(progress, share(first), share(end)),
                   fmt::format("Trials {} to {} of {}", first + 1, end, total));
    result = rankTrials(plan, std::move(result.trials));
    if (found) found(result);
  }
  std::vector<std::size_t> checked = result.front;
  if (std::ranges::count(checked, 0) == 0) checked.push_back(0);
  completeTrials(plan, folder, checked, true, result.trials, executor,
                 partOf(progress, kSearchShare, 1.0), "Checking on what was held out");
  if (progress) progress("Done", 1.0);
  return rankTrials(plan, std::move(result.trials));
}

}  // namespace boresight
