#include "workbench/analysis/analysis.h"

#include <algorithm>

#include "workbench/analysis/flight_plots.h"
#include "workbench/replay/loop_run.h"

namespace boresight {

const Plot* Analysis::findPlot(const std::string& key) const {
  const auto found = std::ranges::find(plots, key, &Plot::key);
  return found == plots.end() ? nullptr : &*found;
}

void Analysis::scoreAgainst(const Reference& other) {
  reference = other;
  score = scoreFlight(estimate, reference);
  output_score = scoreFlight(output, reference);
  corrected_score = loops ? scoreFlight(loops->corrected, reference) : std::nullopt;
  reference_path.clear();
  if (!score) return;
  for (const auto& [time, pose] : reference.path)
    reference_path.push_back({time, score->estimate_from_reference * pose});
}

Analysis analyse(const Playback& playback, std::span<const FrameDigest> frames,
                 const Reference& reference, const LoopRun* loops) {
  Analysis analysis;
  Consistency consistency;
  double timed = 0.0;
  analysis.refined.resize(playback.rig().cameras.size());
  for (std::size_t i = 0; i < frames.size(); ++i) {
    const FrameDigest& frame = frames[i];
    analysis.seconds.push_back(playback.frameSeconds(i));
    // Where a preview meets another run, their time offsets may differ by more than a frame.
    if (frame.state && (analysis.estimate.empty() || frame.time > analysis.estimate.back().time))
      analysis.estimate.push_back({frame.time, frame.state->world_from_body});
    for (std::size_t camera = 0; camera < frame.refined.size(); ++camera) {
      if (frame.refined[camera]) analysis.refined.at(camera) = frame.refined[camera];
    }
    // A preview's poses may come with other frames than those of the run before it.
    if (frame.output &&
        (analysis.output.empty() || frame.output->time > analysis.output.back().time))
      analysis.output.push_back(*frame.output);
    analysis.largest_output_step_m =
        std::max(analysis.largest_output_step_m, frame.output_correction.largest_step_m);
    consistency.add(frame.noise_check, frame.output_correction, frame.fusion,
                    {frame.gyro_noise_factor, frame.accel_noise_factor});
    std::ranges::transform(analysis.prediction_counts, frame.prediction_counts,
                           analysis.prediction_counts.begin(), std::plus());
    if (std::isnan(frame.ms)) continue;
    ++timed;
    std::ranges::transform(analysis.stage_means.ms, frame.times.ms, analysis.stage_means.ms.begin(),
                           [timed](double mean, double ms) { return mean + (ms - mean) / timed; });
  }
  analysis.ms_per_frame = analysis.stage_means.total();
  analysis.consistency = consistency.verdicts();

  if (loops != nullptr) analysis.loops = loops->result(analysis.estimate);
  analysis.scoreAgainst(reference);
  analysis.plots = flightPlots(playback, frames, analysis);
  return analysis;
}

}  // namespace boresight
