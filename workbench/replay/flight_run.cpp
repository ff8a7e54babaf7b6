#include "workbench/replay/flight_run.h"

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

Analysis FlightRun::analyse(const Reference& reference,
                            std::span<const FrameDigest> digests) const {
  const Playback& playback = runner_.playback();
  Analysis analysis = gathered_;
  for (std::size_t i = analysis.frameCount(); i < digests.size(); ++i)
    analysis.addPreview(playback, digests[i]);
  analysis.notices = runner_.misfits();
  std::ranges::copy(runner_.notices(), std::back_inserter(analysis.notices));
  analysis.cpu_ms = runner_.cpuMs();
  analysis.loops = loops_.result(analysis.estimate);
  analysis.scoreAgainst(reference);
  if (!digests.empty()) analysis.plots = flightPlots(playback, digests, analysis);
  return analysis;
}

}  // namespace boresight
