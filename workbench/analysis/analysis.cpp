#include "workbench/analysis/analysis.h"

#include <algorithm>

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

void Analysis::add(const Playback& playback, const FrameReport& report) {
  addPreview(playback, FrameDigest(report));
  ++final_frames;
  if (report.keyframe) ++keyframes;
  if (report.observer && report.observer->inertial_left_out) ++inertial_left_out;
  output_poses += report.output.size();
  cameras.resize(report.cameras.size());
  for (std::size_t i = 0; i < cameras.size(); ++i) {
    cameras[i].add(report.cameras[i]);
    comparisons += report.cameras[i].comparisons;
  }
  events.add(playback, report);
}

void Analysis::addPreview(const Playback& playback, const FrameDigest& frame) {
  seconds.push_back(playback.frameSeconds(seconds.size()));
  // Where a preview meets another run, their time offsets may differ by more than a frame.
  const auto extend = [](Trajectory& path, const StampedPose& pose) {
    if (path.empty() || pose.time > path.back().time) path.push_back(pose);
  };
  if (frame.state) extend(estimate, {frame.time, frame.state->world_from_body});
  if (frame.state) bias = frame.state->bias;
  if (frame.output) extend(output, *frame.output);
  largest_output_step_m = std::max(largest_output_step_m, frame.output_correction.largest_step_m);

  refined.resize(playback.rig().cameras.size());
  for (std::size_t camera = 0; camera < frame.refined.size(); ++camera) {
    if (frame.refined[camera]) refined.at(camera) = frame.refined[camera];
  }
  consistency.add(frame.noise_check, frame.output_correction, frame.fusion,
                  {frame.gyro_noise_factor, frame.accel_noise_factor});
  std::ranges::transform(prediction_counts, frame.prediction_counts, prediction_counts.begin(),
                         std::plus());
  if (std::isnan(frame.ms)) return;
  ++timed_frames;
  std::ranges::transform(total_times.ms, frame.times.ms, total_times.ms.begin(), std::plus());
}

}  // namespace boresight
