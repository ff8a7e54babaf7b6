#include "workbench/analysis/flight_plots.h"

#include <algorithm>
#include <functional>

#include "workbench/analysis/refinement_plots.h"

namespace boresight {
namespace {

Series seriesOf(std::string name, std::span<const FrameDigest> frames,
                const std::function<double(const FrameDigest&)>& value) {
  Series series{std::move(name), {}};
  std::ranges::transform(frames, std::back_inserter(series.values), value);
  return series;
}

std::vector<Series> perCamera(const Rig& rig, std::span<const FrameDigest> frames,
                              float FrameDigest::CameraDigest::* field) {
  std::vector<Series> all;
  for (std::size_t i = 0; i < rig.cameras.size(); ++i) {
    // A slower camera's value stands until its next image.
    float held = NAN;
    all.push_back(seriesOf(rig.cameras[i].name, frames, [&](const FrameDigest& frame) {
      if (frame.cameras.empty() || !std::isnan(frame.cameras[i].features))
        held = frame.cameras.empty() ? NAN : frame.cameras[i].*field;
      return held;
    }));
  }
  return all;
}

std::vector<Series> perAxis(std::span<const FrameDigest> frames, Vector3d ImuBias::* field) {
  std::vector<Series> all;
  all.reserve(3);
  for (int axis = 0; axis < 3; ++axis) {
    all.push_back(seriesOf({"xyz"[axis]}, frames, [&](const FrameDigest& frame) {
      return frame.state ? (frame.state->bias.*field)[axis] : NAN;
    }));
  }
  return all;
}

/// `pose` gives a frame's pose, if it has one.
Series positionError(std::string name, std::size_t frames, const Trajectory& truth,
                     const std::function<std::optional<StampedPose>(std::size_t)>& pose) {
  Series series{std::move(name), std::vector<double>(frames, NAN)};
  for (std::size_t i = 0; i < frames; ++i) {
    const std::optional<StampedPose> estimate = pose(i);
    if (const std::optional<Pose> known = estimate ? poseAt(truth, estimate->time) : std::nullopt)
      series.values[i] = (known->translation - estimate->world_from_body.translation).norm();
  }
  return series;
}

/// What the error plot needs of a frame.
struct PosedFrame {
  std::optional<Nanoseconds> time;  ///< Of its pose, if it has one.
  std::optional<StampedPose> output;
};

std::vector<Series> positionErrors(std::span<const PosedFrame> frames, const Analysis& analysis) {
  const auto along = [&](std::string name, const Trajectory& path, const Pose& estimate_from_path) {
    return positionError(std::move(name), frames.size(), analysis.reference_path,
                         [&](std::size_t i) -> std::optional<StampedPose> {
                           const std::optional<Nanoseconds> time = frames[i].time;
                           const std::optional<Pose> pose =
                               time ? poseAt(path, *time) : std::nullopt;
                           if (!time || !pose) return std::nullopt;
                           return StampedPose{*time, estimate_from_path * *pose};
                         });
  };
  std::vector<Series> all{along("estimate", analysis.estimate, {})};
  if (!analysis.output.empty() || analysis.estimate.empty()) {
    all.push_back(positionError("output EKF", frames.size(), analysis.reference_path,
                                [&](std::size_t i) { return frames[i].output; }));
  }
  // Each path is aligned with the truth on its own, as it is scored.
  if (analysis.score && analysis.corrected_score) {
    all.push_back(along("corrected", analysis.loops->corrected,
                        analysis.score->estimate_from_reference *
                            analysis.corrected_score->estimate_from_reference.inverse()));
  }
  return all;
}

/// For a reference without attitudes. The error at each of its positions is held until the next,
/// for at most two seconds.
Series errorToPositions(const Playback& playback, const Analysis& analysis) {
  constexpr Nanoseconds kLongestHold = 2 * kSecond;
  Series series{{}, std::vector<double>(playback.frameCount(), NAN)};
  const Vector3d marker = analysis.reference.marker.value_or(Vector3d::Zero());
  const std::vector<PosePair> pairs = pairByTime(analysis.reference_path, analysis.estimate);
  for (std::size_t i = 0; i < series.values.size(); ++i) {
    const auto later = std::ranges::upper_bound(pairs, playback.frameTime(i), {}, &PosePair::time);
    if (later == pairs.begin() || playback.frameTime(i) - (later - 1)->time > kLongestHold)
      continue;
    // The reference's positions stand first in these pairs.
    series.values[i] = ((later - 1)->estimate.translation - (later - 1)->reference * marker).norm();
  }
  return series;
}

void insertErrorPlot(const Playback& playback, std::span<const PosedFrame> frames,
                     const Analysis& analysis, std::vector<Plot>& plots) {
  if (analysis.reference.hasAttitudes()) {
    const bool truth = analysis.reference.kind == ReferenceKind::kTruth;
    plots.insert(plots.begin() + 1,
                 {"error", truth ? "Position error" : "Distance from the batch estimate", "m",
                  positionErrors(frames, analysis)});
  } else if (analysis.reference.kind == ReferenceKind::kGps || analysis.reference.marker) {
    plots.insert(plots.begin() + 1,
                 {"error",
                  analysis.reference.marker ? "Position error" : "Distance from GPS",
                  "m",
                  {errorToPositions(playback, analysis)}});
  }
}

/// Each noise check is plotted over the frames that lead up to it, since those are what it covers.
Plot chiSquarePlot(Plot plot, std::span<const FrameDigest> frames,
                   ResidualSum NoiseCheck::* sensor) {
  plot.series = {{"found", std::vector<double>(frames.size(), NAN)},
                 {"95% bound", std::vector<double>(frames.size(), NAN)}};
  const NoiseCheck* covering = nullptr;
  for (std::size_t i = frames.size(); i-- > 0;) {
    if (const std::optional<NoiseCheck>& check = frames[i].noise_check) covering = &*check;
    if (!frames[i].state) covering = nullptr;
    if (covering == nullptr) continue;
    plot.series[0].values[i] = normalisedSum(*covering, sensor);
    plot.series[1].values[i] = chiSquareBound(covering->*sensor);
  }
  return plot;
}

void addOutputPlots(std::span<const FrameDigest> frames, std::vector<Plot>& plots) {
  using Innovation = OutputCorrection::Innovation;
  const auto innovation = [&](std::string name, double Innovation::* field) {
    return seriesOf(std::move(name), frames, [&](const FrameDigest& frame) {
      const std::optional<Innovation>& last = frame.output_correction.innovation;
      return last ? (*last).*field : NAN;
    });
  };
  // The 95% quantile of chi-square with nine degrees of freedom.
  constexpr double kBound95 = 16.92;
  plots.push_back(
      {"ekf_position", "EKF innovation: position", "m", {innovation({}, &Innovation::position_m)}});
  plots.push_back({"ekf_velocity",
                   "EKF innovation: velocity",
                   "m/s",
                   {innovation({}, &Innovation::velocity_m_s)}});
  plots.push_back({"ekf_attitude",
                   "EKF innovation: attitude",
                   "deg",
                   {innovation({}, &Innovation::attitude_deg)}});
  plots.push_back({"ekf_normalised",
                   "EKF innovation: normalised",
                   "chi-square",
                   {innovation("all nine", &Innovation::normalised),
                    {"95% bound", std::vector<double>(frames.size(), kBound95)}}});
  plots.push_back(
      {"ekf_step", "EKF step per sample", "mm", {seriesOf({}, frames, [](const FrameDigest& frame) {
         return frame.output ? 1e3 * frame.output_correction.largest_step_m : NAN;
       })}});
}

void addFusionPlots(std::span<const FrameDigest> frames, std::vector<Plot>& plots) {
  if (std::ranges::none_of(frames,
                           [](const FrameDigest& frame) { return frame.fusion.has_value(); }))
    return;
  const auto of = [&](std::string name, double FusionReport::* field, double factor = 1.0) {
    return seriesOf(std::move(name), frames, [&](const FrameDigest& frame) {
      return frame.fusion ? factor * (*frame.fusion).*field : NAN;
    });
  };
  // The 95% quantile of chi-square with six degrees of freedom.
  constexpr double kBound95 = 12.59;
  plots.insert(plots.end(), {{"odometry_shift",
                              "Odometry innovation: shift",
                              "mm",
                              {of({}, &FusionReport::innovation_m, 1e3)}},
                             {"odometry_turn",
                              "Odometry innovation: turn",
                              "deg",
                              {of({}, &FusionReport::innovation_deg)}},
                             {"odometry_normalised",
                              "Odometry innovation: normalised",
                              "chi-square",
                              {of("all six", &FusionReport::normalised),
                               {"95% bound", std::vector<double>(frames.size(), kBound95)}}},
                             {"velocity_sigma",
                              "Deviation: velocity",
                              "m/s",
                              {of({}, &FusionReport::velocity_sigma_m_s)}}});
}

void addDeviationPlots(std::span<const FrameDigest> frames, std::vector<Plot>& plots) {
  if (std::ranges::all_of(
          frames, [](const FrameDigest& frame) { return std::isnan(frame.position_sigma_m); }))
    return;
  plots.push_back({"position_sigma",
                   "Deviation: position",
                   "m",
                   {seriesOf({}, frames, &FrameDigest::position_sigma_m)}});
  plots.push_back({"attitude_sigma",
                   "Deviation: attitude",
                   "deg",
                   {seriesOf({}, frames, &FrameDigest::attitude_sigma_deg)}});
}

/// The image motion is clipped at a few times the rest threshold. In flight it is a hundred times
/// as large, which would make the threshold unreadable.
void addRestPlot(std::span<const FrameDigest> frames, std::vector<Plot>& plots) {
  constexpr double kShownThresholds = 5.0;
  if (std::ranges::all_of(frames,
                          [](const FrameDigest& frame) { return std::isnan(frame.flow.rest_px); }))
    return;
  plots.push_back({"image_flow",
                   "Image motion in 0.5 s",
                   "px",
                   {seriesOf("found (cut off)", frames,
                             [](const FrameDigest& frame) {
                               return std::min(frame.flow.px,
                                               kShownThresholds * frame.flow.rest_px);
                             }),
                    seriesOf("at rest below", frames,
                             [](const FrameDigest& frame) { return frame.flow.rest_px; })}});
}

void addObserverPlot(std::span<const FrameDigest> frames, std::vector<Plot>& plots) {
  if (std::ranges::none_of(frames,
                           [](const FrameDigest& frame) { return frame.observer.has_value(); }))
    return;
  const auto of = [&](std::string name, bool joint_only) {
    return seriesOf(std::move(name), frames, [&](const FrameDigest& frame) {
      if (!frame.observer) return double{NAN};
      return joint_only && frame.observer->inertial_left_out ? 0.0
                                                             : frame.observer->disagreement_deg;
    });
  };
  plots.push_back({"observer",
                   "Cameras against IMU",
                   "deg",
                   {of("all frames", false), of("solved jointly", true)}});
}

/// Each keyframe's values stand until the next.
void addGatePlots(const Playback& playback, const LoopResult& loops, std::vector<Plot>& plots) {
  Series radius{{}, std::vector<double>(playback.frameCount(), NAN)};
  Series places = radius;
  for (std::size_t i = 0; i < playback.frameCount(); ++i) {
    const auto next =
        std::ranges::upper_bound(loops.gate, playback.frameTime(i), {}, &GateSample::time);
    if (next == loops.gate.begin()) continue;
    radius.values[i] = (next - 1)->radius_m;
    places.values[i] = static_cast<double>((next - 1)->places);
  }
  plots.push_back({"loop_radius", "Loop search: radius", "m", {std::move(radius)}});
  plots.push_back({"loop_places", "Loop search: places", "count", {std::move(places)}});
}

/// Adds a plot for each aiding sensor that the log has.
void addAidPlots(const LogIndex& index, std::span<const FrameDigest> frames,
                 std::vector<Plot>& plots) {
  const auto add = [&](StreamKind kind, Plot plot, AidReport FrameDigest::* aid) {
    if (index.find(kind) == nullptr) return;
    for (const auto& [name, field] :
         {std::pair("read", &AidReport::reading), {"used", &AidReport::value}}) {
      // A slow sensor's reading stands until its next.
      plot.series.push_back(seriesOf(
          name, frames, [&, member = field, held = double{NAN}](const FrameDigest& frame) mutable {
            const AidReport& report = frame.*aid;
            if (!std::isnan(report.*member) || member == &AidReport::value ||
                std::isnan(report.value))
              held = report.*member;
            return held;
          }));
    }
    plots.push_back(std::move(plot));
  };
  add(StreamKind::kRange, {"range", "Range", "m", {}}, &FrameDigest::range);
  add(StreamKind::kBarometer, {"barometer", "Barometer above estimate", "m", {}},
      &FrameDigest::barometer);
  add(StreamKind::kAttitude, {"heading", "Autopilot's heading less estimate", "deg", {}},
      &FrameDigest::heading);
}

}  // namespace

void scoreAnew(const Playback& playback, const Reference& reference, Analysis& analysis) {
  analysis.scoreAgainst(reference);
  std::erase_if(analysis.plots, [](const Plot& plot) { return plot.key == "error"; });
  // A refined time offset moves a pose from its frame's time, so each takes the nearest frame.
  std::vector<PosedFrame> frames(playback.frameCount());
  const double half_step_s = 0.5 *
                             (playback.frameSeconds(frames.size() - 1) - playback.frameSeconds(0)) /
                             static_cast<double>(frames.size());
  for (const StampedPose& pose : analysis.estimate) {
    const Nanoseconds time = pose.time;
    PosedFrame& frame = frames[playback.frameAt(playback.seconds(time) + half_step_s)];
    frame.time = time;
    if (const std::optional<Pose> output = poseAt(analysis.output, time))
      frame.output = {time, *output};
  }
  if (!analysis.plots.empty() && frames.size() == analysis.frameCount())
    insertErrorPlot(playback, frames, analysis, analysis.plots);
}

std::vector<Plot> flightPlots(const Playback& playback, std::span<const FrameDigest> frames,
                              const Analysis& analysis) {
  using CameraDigest = FrameDigest::CameraDigest;
  const Rig& rig = playback.rig();
  constexpr const char* kNormalised = "chi-square / expected";
  std::vector<Plot> plots{
      {"features", "Features", "count", perCamera(rig, frames, &CameraDigest::features), true},

      {"prediction", "Prediction error", "px", perCamera(rig, frames, &CameraDigest::prediction_px),
       true},
      {"threshold", "Corner threshold", "levels",
       perCamera(rig, frames, &CameraDigest::fast_threshold), true},
      {"reprojection",
       "Reprojection error",
       "px",
       {seriesOf({}, frames, &FrameDigest::reprojection_px)}},
      {"speed",
       "Speed",
       "m/s",
       {seriesOf({}, frames,
                 [](const FrameDigest& frame) {
                   return frame.state ? frame.state->velocity.norm() : NAN;
                 })}},
      {"gyro_bias", "Gyroscope bias", "rad/s", perAxis(frames, &ImuBias::gyro)},
      {"accel_bias", "Accelerometer bias", "m/s^2", perAxis(frames, &ImuBias::accel)},
      {"time", "Time per frame", "ms", {seriesOf({}, frames, &FrameDigest::ms)}},
      {"parallax", "Parallax", "deg", {seriesOf({}, frames, &FrameDigest::parallax_deg)}},
      {"turn", "Turn rate", "rad/s", {seriesOf({}, frames, &FrameDigest::turn_rad_s)}},
      {"vibration", "Vibration", "m/s^2", {seriesOf({}, frames, &FrameDigest::vibration_m_s2)}},
      {"imu_interval",
       "Longest IMU interval",
       "ms",
       {seriesOf({}, frames, &FrameDigest::imu_gap_ms)}},
      chiSquarePlot({"gyroscope_noise", "Gyroscope residuals", kNormalised, {}}, frames,
                    &NoiseCheck::gyro),
      chiSquarePlot({"accelerometer_noise", "Accelerometer residuals", kNormalised, {}}, frames,
                    &NoiseCheck::accel),
      chiSquarePlot({"pixel_noise", "Feature residuals", kNormalised, {}}, frames,
                    &NoiseCheck::cameras),
  };
  std::vector<PosedFrame> posed;
  posed.reserve(frames.size());
  for (const FrameDigest& frame : frames)
    posed.push_back({frame.state ? std::optional(frame.time) : std::nullopt, frame.output});
  insertErrorPlot(playback, posed, analysis, plots);
  if (std::ranges::any_of(frames, [](const FrameDigest& frame) {
        return !frame.cameras.empty() && frame.cameras.front().comparisons > 0.0F;
      }))
    plots.push_back({"comparisons", "Keypoints compared", "pairs",
                     perCamera(rig, frames, &CameraDigest::comparisons), true});
  addFusionPlots(frames, plots);
  addDeviationPlots(frames, plots);
  std::ranges::move(refinementPlots(rig, frames), std::back_inserter(plots));
  if (playback.log().index().find(StreamKind::kImu) != nullptr) {
    plots.push_back({"noise_factors",
                     "IMU noise factors",
                     "x",
                     {seriesOf("gyroscope", frames, &FrameDigest::gyro_noise_factor),
                      seriesOf("accelerometer", frames, &FrameDigest::accel_noise_factor)}});
  }
  addRestPlot(frames, plots);
  addObserverPlot(frames, plots);
  if (analysis.loops) addGatePlots(playback, *analysis.loops, plots);
  addOutputPlots(frames, plots);
  addAidPlots(playback.log().index(), frames, plots);
  return plots;
}

}  // namespace boresight
