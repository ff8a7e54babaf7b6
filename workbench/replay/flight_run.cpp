#include "workbench/replay/flight_run.h"

#include <fmt/core.h>

#include "core/rig/overlaps.h"
#include "workbench/analysis/flight_plots.h"

namespace boresight {

FlightRun::FlightRun(Runner start, const Params& params)
    : runner_(std::move(start)),
      loops_(runner_.playback(), params, runner_.mode() == EstimatorMode::kOdometry) {}

FrameReport FlightRun::step(const Resources& resources, const Executor& decoder) {
  FrameReport report = runner_.step(resources, decoder);
  gathered_.add(runner_.playback(), report);
  loops_.take(report, gathered_.events);
  return report;
}

namespace {

/// Why the score of a whole flight against that reference may mislead.
Findings findReferenceDoubts(const Playback& playback, const Reference& reference,
                             const Trajectory& estimate) {
  const std::string& log = playback.log().index().name;
  if (reference.kind == ReferenceKind::kLoop) {
    if (const std::optional<std::string> open = findOpenLoop(estimate))
      return {inputWarning("open_loop", {log}, *open)};
  }
  if (reference.kind != ReferenceKind::kBatch) return {};
  const std::size_t scored = pairByTime(estimate, reference.path).size();
  if (5 * scored >= 4 * estimate.size()) return {};
  return {inputWarning("partial_reference", {log},
                       fmt::format("the batch trajectory covers only {} of the {} poses, so the "
                                   "score is not of the whole flight",
                                   scored, estimate.size()))};
}

}  // namespace

Analysis FlightRun::analyse(const Reference& reference,
                            std::span<const FrameDigest> digests) const {
  const Playback& playback = runner_.playback();
  Analysis analysis = gathered_;
  for (std::size_t i = analysis.frameCount(); i < digests.size(); ++i)
    analysis.addPreview(playback, digests[i]);
  analysis.notices = runner_.misfits();
  std::ranges::copy(runner_.notices(), std::back_inserter(analysis.notices));
  if (runner_.finished())
    std::ranges::move(findReferenceDoubts(playback, reference, analysis.estimate),
                      std::back_inserter(analysis.notices));
  analysis.cpu_ms = runner_.cpuMs();
  analysis.loops = loops_.result(analysis.estimate);
  analysis.scoreAgainst(reference);
  if (!digests.empty()) analysis.plots = flightPlots(playback, digests, analysis);
  return analysis;
}

Analysis analyseWholeFlight(std::shared_ptr<const Playback> playback, const Params& params,
                            EstimatorMode mode, const Reference& reference,
                            const Progress& progress) {
  const auto frames = static_cast<double>(playback->frameCount());
  FlightRun run(Runner(std::move(playback), params, mode), params);
  const Resources resources{Executor(1), threadCpuMs};
  std::vector<FrameDigest> digests;
  while (!run.runner().finished()) {
    progress("Replaying", static_cast<double>(digests.size()) / frames);
    digests.emplace_back(run.step(resources, resources.executor));
  }
  run.finishLoops();
  return run.analyse(reference, digests);
}

std::shared_ptr<const Playback> playbackAsExported(std::shared_ptr<const Log> log, Rig rig,
                                                   const Selection& selection) {
  rig.overlaps = effectiveOverlaps(rig);
  return std::make_shared<const Playback>(std::move(log), rig, selection);
}

}  // namespace boresight
