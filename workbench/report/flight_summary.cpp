#include "workbench/report/flight_summary.h"

#include <set>

#include <fmt/core.h>

#include "core/rig/value_units.h"
#include "workbench/doctor/examination_output.h"
#include "workbench/doctor/flight_advice.h"
#include "workbench/metrics/metrics_output.h"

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

/// Each value under its name and unit. A rotation is a rotation vector, and NaN is written as null.
Json calibrationJson(const RefinedCamera& refined) {
  const PerCameraValue<Json> values{{Json(refined.time_offset_s), Json(refined.readout_s),
                                     listOf(logRotation(refined.body_from_camera.rotation)),
                                     listOf(refined.body_from_camera.translation),
                                     listOf(refined.focal_px), listOf(refined.principal_point_px)}};
  Json all = Json::object();
  for (const CameraValue value : kCameraValues) {
    all[kCameraValueNames[value] + '_' + kValueUnits[value].unit] = {
        {"value", values[value]},
        {"deviation", refined.deviation[value]},
        {"observed", refined.observed[value]},
        {"moved", refined.moved[value]}};
  }
  return all;
}

std::string refinementText(const Playback& playback, const Analysis& flight,
                           const std::optional<std::filesystem::path>& refined_rig) {
  const Refinements& refined = flight.refined;
  std::string text;
  for (std::size_t i = 0; i < refined.size(); ++i) {
    const Camera& camera = playback.rig().cameras[i];
    if (refined[i])
      text += fmt::format("{:<12} {}\n", camera.name, describeRefinement(camera, *refined[i]));
  }
  if (!refined_rig) return text;
  return fmt::format("Calibration in flight, written to {}:\n{}", refined_rig->string(), text);
}

/// The value of the key `metrics`; null unless the reference is ground truth.
Json truthJson(const std::optional<FlightScore>& score) {
  if (!score || score->reference != ReferenceKind::kTruth) return {};
  return toJson(score->metrics.value(), Alignment::kSe3, kDefaultRpeDeltaM);
}

Json scoreJson(const std::optional<FlightScore>& score) {
  if (!score) return {};
  Json drift = Json::array();
  for (const DriftBox& box : score->drift)
    drift.push_back(
        {{"distance_m", box.distance_m}, {"stretches", box.stretches}, {"percent", box.percent}});
  return {{"reference", kReferenceNames[score->reference]},
          {"error_m", score->error_m},
          {"path_m", score->path_m},
          {"reference_deviation_m",
           score->reference == ReferenceKind::kBatch ? Json(score->reference_deviation_m) : Json()},
          {"rpe", drift}};
}

Json consistencyJson(const Consistency& consistency, CalibrationState calibration) {
  Json list = Json::array();
  // What is not finite is written as null.
  for (const NoiseVerdict& verdict : consistency.verdicts()) {
    list.push_back({{"source", verdict.source},
                    {"fit", kNoiseFitNames[verdict.fit]},
                    {"normalised", verdict.normalised},
                    {"bound", verdict.bound},
                    {"factor", verdict.factor},
                    {"parameter", verdict.parameter},
                    {"message", noiseHeadline(verdict, calibration)},
                    {"remedy", noiseRemedy(verdict, calibration)}});
  }
  return list;
}

std::string scoreText(const FlightScore& score) {
  if (score.reference == ReferenceKind::kTruth)
    return toText(score.metrics.value(), Alignment::kSe3, kDefaultRpeDeltaM);
  return fmt::format("{}: {:.3f} m, on a path of {:.1f} m{}\n", errorName(score.reference),
                     score.error_m, score.path_m,
                     score.reference_deviation_m > 0.0
                         ? fmt::format("; that estimate is itself uncertain by {:.3f} m",
                                       score.reference_deviation_m)
                         : "");
}

Json loopsJson(const Playback& playback, const Analysis& flight) {
  if (!flight.loops) return {};
  const LoopCounts& counts = flight.loops->counts;
  Json loops = Json::array();
  for (const Loop& loop : flight.loops->loops) {
    loops.push_back({{"time_s", playback.seconds(loop.now.stamp)},
                     {"camera", playback.rig().cameras[loop.now.camera].name},
                     {"earlier_time_s", playback.seconds(loop.then.stamp)},
                     {"earlier_camera", playback.rig().cameras[loop.then.camera].name},
                     {"matches", loop.matches.size()},
                     {"correction_m", loop.correction_m},
                     {"correction_deg", loop.correction_deg},
                     {"relocalised", loop.relocalised}});
  }
  return {{"loops", loops},
          {"keyframes", counts.keyframes},
          {"queries", counts.queries},
          {"places_compared", counts.comparisons},
          {"geometric_checks", counts.checks},
          {"look_alikes", counts.look_alikes},
          {"words", counts.words},
          {"adjusted_landmarks", counts.adjusted_landmarks},
          {"search_ms", flight.loops->search_ms},
          {"bundle_ms", flight.loops->bundle_ms},
          {"metrics", truthJson(flight.corrected_score)},
          {"score", scoreJson(flight.corrected_score)}};
}

/// ", ATE 0.0123 m"; empty without a score.
std::string errorClause(const std::optional<FlightScore>& score) {
  return score ? fmt::format(", {} {:.4f} m", errorName(score->reference), score->error_m) : "";
}

/// Each remedy is given once.
std::string eventsText(std::span<const Event> events) {
  constexpr std::size_t kEventsShown = 12;
  std::string text;
  std::set<EventKind> advised;
  for (const Event& event : events.first(std::min(events.size(), kEventsShown))) {
    const EventAdvice advice = adviceFor(event.kind);
    text +=
        fmt::format("{:7.2f} to {:.2f} s  {}\n", event.start_s, event.end_s,
                    formatFinding({advice.severity, kEventKindNames[event.kind], event.message}));
    if (advice.severity != Severity::kNote && advised.insert(event.kind).second)
      text += fmt::format("{:20}{}\n", "", advice.remedy);
  }
  if (events.size() > kEventsShown)
    text += fmt::format("and {} more events in summary.json\n", events.size() - kEventsShown);
  return text;
}

std::string examinationText(const Examination* examined) {
  if (examined == nullptr) return {};
  std::string text = "The doctor: " + describeChecks(*examined) + '\n';
  for (const Finding& finding : examined->findings) {
    if (finding.severity != Severity::kNote) text += formatFinding(finding) + '\n';
  }
  if (std::ranges::any_of(examined->findings,
                          [](const Finding& one) { return one.fix.has_value(); }))
    text += "'boresight doctor' with --out FILE writes a rig with these fixes.\n";
  return text;
}

/// A remedy that several noises share is given once.
std::string noiseText(const Consistency& consistency, const Examination* examined) {
  const CalibrationState calibration = calibrationStateOf(examined);
  std::string text;
  std::string shared;
  for (const NoiseVerdict& verdict : consistency.verdicts()) {
    if (verdict.fit != NoiseFit::kTooLow) continue;
    text += noiseHeadline(verdict, calibration) + '.';
    if (calibration == CalibrationState::kSound) {
      text += ' ' + noiseRemedy(verdict, calibration);
    } else {
      shared = noiseRemedy(verdict, calibration) +
               (examined != nullptr ? "\n" : " Add --doctor to ask it.\n");
    }
    text += '\n';
  }
  return text + shared;
}

}  // namespace

Json flightJson(const Playback& playback, const Analysis& flight, const Examination* examined,
                const std::optional<std::filesystem::path>& refined_rig, bool one_thread) {
  Json document{{"log", playback.log().index().name},
                {"simulated", playback.log().index().simulated},
                {"frames", flight.frameCount()},
                {"poses", flight.estimate.size()},
                {"keyframes", flight.keyframes},
                {"ms_per_frame", flight.msPerFrame()},
                {"cpu_ms_per_frame", one_thread ? Json(flight.perFrame(flight.cpu_ms)) : Json()},
                {"stage_ms_per_frame", Json::object()},
                {"cameras", Json::array()},
                {"refined_rig", refined_rig ? Json(refined_rig->filename().string()) : Json()},
                {"events", Json::array()},
                {"notices", toJson(flight.notices)},
                {"metrics", truthJson(flight.score)},
                {"score", scoreJson(flight.score)},
                {"consistency", consistencyJson(flight.consistency, calibrationStateOf(examined))},
                {"doctor", examined != nullptr ? examinationJson(*examined) : Json()},
                {"keypoint_comparisons", flight.comparisons},
                {"inertial_left_out", flight.inertial_left_out},
                {"loop_closure", loopsJson(playback, flight)},
                {"imu_rate",
                 {{"poses", flight.output_poses},
                  {"largest_step_m", flight.largest_output_step_m},
                  {"metrics", truthJson(flight.output_score)},
                  {"score", scoreJson(flight.output_score)}}}};
  for (std::size_t i = 0; i < flight.total_times.ms.size(); ++i) {
    document["stage_ms_per_frame"][kStageNames[static_cast<Stage>(i)]] =
        flight.perFrame(flight.total_times.ms[i]);
  }
  for (std::size_t i = 0; i < flight.cameras.size(); ++i) {
    const Camera& camera = playback.rig().cameras[i];
    Json entry = cameraJson(camera.name, flight.cameras[i]);
    entry.update(calibrationJson(flight.refined[i].value_or(unrefined(camera))));
    document["cameras"].push_back(std::move(entry));
  }
  for (const Event& event : flight.events.all()) {
    const auto [severity, remedy, parameter] = adviceFor(event.kind);
    document["events"].push_back({{"kind", kEventKindNames[event.kind]},
                                  {"camera", event.camera.empty() ? Json() : Json(event.camera)},
                                  {"start_s", event.start_s},
                                  {"end_s", event.end_s},
                                  {"message", event.message},
                                  {"severity", kSeverityNames[severity]},
                                  {"remedy", remedy},
                                  {"parameter", parameter.empty() ? Json() : Json(parameter)}});
  }
  return document;
}

std::string flightText(const Playback& playback, const Analysis& flight,
                       const Examination* examined,
                       const std::optional<std::filesystem::path>& refined_rig) {
  const LogIndex& index = playback.log().index();
  std::string text = fmt::format("{}{}: {} frames, {} poses, {:.2f} ms per frame\n", index.name,
                                 index.simulated ? " (simulated)" : "", flight.frameCount(),
                                 flight.estimate.size(), flight.msPerFrame());
  for (std::size_t i = 0; i < flight.cameras.size(); ++i) {
    const TrackStatistics& tracks = flight.cameras[i];
    text += fmt::format(
        "{:<12} {:.0f} features tracked per image, median life {} frames, predicted to {:.2f} px\n",
        playback.rig().cameras[i].name, tracks.trackedPerImage(), tracks.medianLife(),
        tracks.predictionErrorPx());
  }
  text += refinementText(playback, flight, refined_rig);
  if (flight.score) text += scoreText(*flight.score);
  if (flight.output_poses > 0) {
    text += fmt::format("Output EKF: {} poses, steps of at most {:.2f} mm{}\n", flight.output_poses,
                        1e3 * flight.largest_output_step_m, errorClause(flight.output_score));
  }
  if (flight.loops) {
    text += fmt::format("Corrected path: {} loop{} among {} keyframes{}\n",
                        flight.loops->loops.size(), flight.loops->loops.size() == 1 ? "" : "s",
                        flight.loops->counts.keyframes, errorClause(flight.corrected_score));
  }
  return text + eventsText(flight.events.all()) + examinationText(examined) +
         noiseText(flight.consistency, examined);
}

}  // namespace boresight
