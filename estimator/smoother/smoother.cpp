#include "estimator/smoother/smoother.h"

#include <algorithm>

#include "estimator/smoother/marginalise.h"

namespace boresight {
namespace {

/// Still images of a far scene prove nothing; the IMU must not show more speed than this either.
constexpr double kFastestRestMS = 0.08;
constexpr double kFurthestOriginM = 20.0;
constexpr double kFurthestShownM = 1000.0;
/// Stamps jitter; an interval that is meant to be a whole number of frames should count as one.
constexpr double kIntervalSlackS = 0.002;

NavState moved(const Pose& to_from_frame, const NavState& state) {
  return {to_from_frame * state.world_from_body, to_from_frame.rotation * state.velocity,
          state.bias};
}

}  // namespace

SolverOptions solverOptions(const Params& params, int iterations) {
  return {.cost = {params.smoother.pixel_noise_px, params.smoother.robust_scale},
          .iterations = iterations,
          .max_inverse_depth = 1.0 / params.frontend.min_depth_m};
}

Smoother::Smoother(Window window, const Pose& world_from_window, const ImuNoise& noise)
    : window_(std::move(window)),
      world_from_window_(world_from_window),
      latest_(window_.frames.back().state),
      since_keyframe_(latest_.bias, noise),
      last_keyframes_(window_.frames.back().body_from_camera.size(), window_.frames.back().time) {}

NavState Smoother::state() const { return moved(world_from_window_, latest_); }

bool Smoother::wantsKeyframe(const Measurements& frame, std::span<const Observation> unconnected,
                             const Params::Keyframe& params) const {
  const double interval_s = since_keyframe_.duration() + kIntervalSlackS;
  if (interval_s >= params.max_interval_s) return true;
  if (interval_s < params.min_interval_s) return false;
  for (std::size_t camera = 0; camera < frame.body_from_camera.size(); ++camera) {
    const auto count = [&](std::span<const Observation> list) {
      return static_cast<double>(std::ranges::count(list, camera, &Observation::camera));
    };
    if (count(unconnected) > (1.0 - params.min_connected) * count(frame.observations)) return true;
    // A slow camera's images may all fall between the keyframes that the others ask for.
    if (count(frame.observations) > 0.0 &&
        toSeconds(frame.time - last_keyframes_[camera]) + kIntervalSlackS >= params.max_interval_s)
      return true;
  }
  return false;
}

SmootherResult Smoother::update(const Measurements& frame, const NavState& predicted,
                                const Params& params, const ImuNoise& noise, StageTimer& timer) {
  since_keyframe_.integrate(frame.steps);
  still_since_keyframe_ = still_since_keyframe_ && frame.still;
  SmootherResult result;
  result.at_rest =
      params.rest.enabled && still_since_keyframe_ &&
      since_keyframe_.predict(window_.frames.back().state).velocity.norm() < kFastestRestMS;
  const std::vector<Observation> unconnected = window_.addFrame(
      {frame.time, moved(world_from_window_.inverse(), predicted), frame.body_from_camera,
       std::make_shared<const InertialFactor>(since_keyframe_), result.at_rest},
      frame.observations);
  result.keyframe = wantsKeyframe(frame, unconnected, params.keyframe);
  if (result.keyframe) window_.addLandmarks(unconnected);

  const SolverOptions options =
      solverOptions(params, result.keyframe ? params.smoother.iterations : 1);
  triangulate(window_, options);

  solve(window_, options);
  result.review = removeOutliers(window_, params.smoother.outlier_px);
  timer.lap(Stage::kSolving);

  if (result.keyframe) {
    while (std::ssize(window_.frames) > params.smoother.keyframes)
      marginaliseOldest(window_, options.cost, params.smoother.persistent_landmarks);
    if (const Vector3d position = window_.frames.back().state.world_from_body.translation;
        position.norm() > kFurthestOriginM) {
      moveOrigin(window_, position);
      world_from_window_.translation = world_from_window_ * position;
    }
    latest_ = window_.frames.back().state;
    since_keyframe_ = {latest_.bias, noise};
    still_since_keyframe_ = true;
    for (const Observation& seen : frame.observations) last_keyframes_[seen.camera] = frame.time;
  } else {
    latest_ = window_.frames.back().state;
    window_.dropNewestFrame();
  }
  timer.lap(Stage::kMarginalising);
  return result;
}

std::vector<Eigen::Vector3f> Smoother::landmarks() const {
  std::vector<Eigen::Vector3f> points;
  for (const Landmark& landmark : window_.landmarks) {
    if (!landmark.tracked || !landmark.ranged || landmark.point.z() * kFurthestShownM < 1.0)
      continue;
    const WorldPoint point = window_.worldPoint(landmark);
    points.emplace_back((world_from_window_ * (point.scaled / point.inverse_depth)).cast<float>());
  }
  return points;
}

}  // namespace boresight
