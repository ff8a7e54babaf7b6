#include "app/commands/run_output.h"

#include <fmt/core.h>

#include "app/commands/metrics_output.h"

namespace boresight {
namespace {

Json cameraJson(const std::string& name, const TrackStatistics& tracks) {
  Json fates = Json::object();
  for (std::size_t i = 0; i < tracks.fates.size(); ++i)
    fates[kTrackFateNames[static_cast<TrackFate>(i)]] = tracks.fates[i];
  return {{"name", name},
          {"images", tracks.images},
          {"tracks", tracks.started()},
          {"tracked_per_image", tracks.trackedPerImage()},
          {"mean_life_frames", tracks.meanLife()},
          {"median_life_frames", tracks.medianLife()},
          {"prediction_error_px", tracks.predictionErrorPx()},
          {"fates", fates}};
}

}  // namespace

Json toJson(const RunResult& result) {
  const FlightSummary& summary = result.summary;
  Json document{
      {"log", result.playback.log().index().name},
      {"simulated", result.playback.log().index().simulated},
      {"frames", summary.frames},
      {"poses", summary.trajectory.size()},
      {"keyframes", summary.keyframes},
      {"ms_per_frame", summary.perFrame(summary.total_times.total())},
      {"stage_ms_per_frame", Json::object()},
      {"cameras", Json::array()},
      {"events", Json::array()},
      {"notices", toJson(result.notices)},
      {"metrics",
       result.metrics ? toJson(*result.metrics, Alignment::kSe3, kDefaultRpeDeltaM) : Json()},
      {"imu_rate",
       {{"poses", summary.output_poses},
        {"largest_step_m", summary.largest_output_step_m},
        {"metrics", result.output_metrics
                        ? toJson(*result.output_metrics, Alignment::kSe3, kDefaultRpeDeltaM)
                        : Json()}}}};
  for (std::size_t i = 0; i < summary.total_times.ms.size(); ++i) {
    document["stage_ms_per_frame"][kStageNames[static_cast<Stage>(i)]] =
        summary.perFrame(summary.total_times.ms[i]);
  }
  for (std::size_t i = 0; i < summary.cameras.size(); ++i)
    document["cameras"].push_back(
        cameraJson(result.playback.rig().cameras[i].name, summary.cameras[i]));
  for (const Event& event : summary.events.events()) {
    document["events"].push_back({{"kind", kEventKindNames[event.kind]},
                                  {"camera", event.camera.empty() ? Json() : Json(event.camera)},
                                  {"start_s", event.start_s},
                                  {"end_s", event.end_s},
                                  {"message", event.message}});
  }
  return document;
}

std::string toText(const RunResult& result) {
  constexpr std::size_t kEventsShown = 12;
  const FlightSummary& summary = result.summary;
  const LogIndex& index = result.playback.log().index();
  std::string text =
      fmt::format("{}{}: {} frames, {} poses, {:.2f} ms per frame\n", index.name,
                  index.simulated ? " (simulated)" : "", summary.frames, summary.trajectory.size(),
                  summary.perFrame(summary.total_times.total()));
  for (std::size_t i = 0; i < summary.cameras.size(); ++i) {
    const TrackStatistics& tracks = summary.cameras[i];
    text += fmt::format(
        "{:<12} {:.0f} features tracked per image, median life {} frames, predicted to {:.2f} px\n",
        result.playback.rig().cameras[i].name, tracks.trackedPerImage(), tracks.medianLife(),
        tracks.predictionErrorPx());
  }
  if (result.metrics) text += toText(*result.metrics, Alignment::kSe3, kDefaultRpeDeltaM);
  if (summary.output_poses > 0) {
    text += fmt::format("Output EKF: {} poses, steps of at most {:.2f} mm{}\n",
                        summary.output_poses, 1e3 * summary.largest_output_step_m,
                        result.output_metrics
                            ? fmt::format(", ATE {:.4f} m", result.output_metrics->ate_m.rmse)
                            : "");
  }
  const std::vector<Event>& events = summary.events.events();
  for (const Event& event : std::span(events).first(std::min(events.size(), kEventsShown))) {
    text += fmt::format("{:7.2f} to {:.2f} s  {}\n", event.start_s, event.end_s, event.message);
  }
  if (events.size() > kEventsShown)
    text += fmt::format("and {} more events in summary.json\n", events.size() - kEventsShown);
  return text;
}

}  // namespace boresight
