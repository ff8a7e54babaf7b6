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

Series positionError(const Playback& playback, std::span<const FrameDigest> frames,
                     const Trajectory& truth) {
  Series series;
  for (std::size_t i = 0; i < frames.size(); ++i) {
    const std::optional<Pose> pose =
        frames[i].state ? poseAt(truth, playback.frameTime(i)) : std::nullopt;
    series.values.push_back(
        pose ? (pose->translation - frames[i].state.value().world_from_body.translation).norm()
             : NAN);
  }
  return series;
}

}  // namespace

FrameDigest::FrameDigest(const FrameReport& report)
    : state(report.state),
      reprojection_px(report.reprojection_px > 0.0 ? report.reprojection_px : NAN),
      ms(report.times.total()) {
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

  using CameraDigest = FrameDigest::CameraDigest;
  const Rig& rig = playback.rig();
  analysis.plots = {
      {"features", "Features", "count", perCamera(rig, frames, &CameraDigest::features)},
      {"error", "Position error", "m", {positionError(playback, frames, analysis.truth)}},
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
  if (truth.empty())
    std::erase_if(analysis.plots, [](const Plot& plot) { return plot.key == "error"; });
  return analysis;
}

}  // namespace boresight
