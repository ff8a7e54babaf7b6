#include "estimator/replay/analysis.h"

#include <algorithm>
#include <functional>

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

std::vector<Series> positionErrors(const Playback& playback, std::span<const FrameDigest> frames,
                                   const Trajectory& truth) {
  return {positionError("smoother", frames.size(), truth,
                        [&](std::size_t i) -> std::optional<StampedPose> {
                          const std::optional<NavState>& state = frames[i].state;
                          if (!state) return std::nullopt;
                          return StampedPose{playback.frameTime(i), state->world_from_body};
                        }),
          positionError("output EKF", frames.size(), truth,
                        [&](std::size_t i) { return frames[i].output; })};
}

void addOutputPlots(std::span<const FrameDigest> frames, std::vector<Plot>& plots) {
  using Innovation = OutputCorrection::Innovation;
  const auto innovation = [&](std::string name, double Innovation::* field) {
    return seriesOf(std::move(name), frames, [&](const FrameDigest& frame) {
      const std::optional<Innovation>& last = frame.output_correction.innovation;
      return last ? (*last).*field : NAN;
    });
  };
  // That of chi-square with nine degrees of freedom.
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

/// For each sensor that the log has.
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

FrameDigest::FrameDigest(const FrameReport& report)
    : state(report.state),
      reprojection_px(report.reprojection_px > 0.0 ? report.reprojection_px : NAN),
      ms(report.times.total()),
      range(report.range),
      barometer(report.barometer),
      heading(report.heading),
      output(report.output.empty() ? std::nullopt : std::optional(report.output.back())),
      output_correction(report.output_correction) {
  for (const CameraReport& camera : report.cameras) {
    cameras.push_back({camera.has_image ? static_cast<float>(camera.aliveCount()) : NAN,
                       static_cast<float>(camera.predictionErrorPx().value_or(NAN)),
                       camera.fast_threshold});
  }
}

Analysis analyse(const Playback& playback, std::span<const FrameDigest> frames,
                 const Trajectory& truth) {
  Analysis analysis;
  double timed = 0.0;
  for (std::size_t i = 0; i < frames.size(); ++i) {
    analysis.seconds.push_back(playback.frameSeconds(i));
    if (const std::optional<NavState>& state = frames[i].state)
      analysis.estimate.push_back({playback.frameTime(i), state->world_from_body});
    // A preview's poses may come with other frames than those of the run before it.
    if (const std::optional<StampedPose>& pose = frames[i].output;
        pose && (analysis.output.empty() || pose->time > analysis.output.back().time))
      analysis.output.push_back(*pose);
    analysis.largest_output_step_m =
        std::max(analysis.largest_output_step_m, frames[i].output_correction.largest_step_m);
    if (!std::isnan(frames[i].ms))
      analysis.ms_per_frame += (frames[i].ms - analysis.ms_per_frame) / ++timed;
  }
  if (const std::vector<PosePair> pairs = pairByTime(analysis.estimate, truth); pairs.size() >= 2) {
    analysis.metrics = evaluate(pairs, Alignment::kSe3);
    // A path of centimetres cannot tell how the two worlds are turned; the first pose can.
    constexpr double kShortestAlignedPathM = 1.0;
    const Pose estimate_from_truth =
        align(pairs, analysis.metrics->reference_length_m < kShortestAlignedPathM
                         ? Alignment::kOrigin
                         : Alignment::kSe3)
            .pose.inverse();
    for (const auto& [time, pose] : truth)
      analysis.truth.push_back({time, estimate_from_truth * pose});
  }

  analysis.output_metrics = score(analysis.output, truth);

  using CameraDigest = FrameDigest::CameraDigest;
  const Rig& rig = playback.rig();
  analysis.plots = {
      {"features", "Features", "count", perCamera(rig, frames, &CameraDigest::features)},
      {"error", "Position error", "m", positionErrors(playback, frames, analysis.truth)},
      {"prediction", "Prediction error", "px",
       perCamera(rig, frames, &CameraDigest::prediction_px)},
      {"threshold", "Corner threshold", "levels",
       perCamera(rig, frames, &CameraDigest::fast_threshold)},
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
  };
  addOutputPlots(frames, analysis.plots);
  addAidPlots(playback.log().index(), frames, analysis.plots);
  if (truth.empty())
    std::erase_if(analysis.plots, [](const Plot& plot) { return plot.key == "error"; });
  return analysis;
}

}  // namespace boresight
