#include "estimator/smoother/smoother.h"

#include <algorithm>

#include "estimator/smoother/marginalise.h"
#include "estimator/smoother/noise_check.h"
#include "estimator/smoother/observer.h"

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

/// The smoother's turn is about the window's origin, and so moves the position too.
PoseCovariance inWorld(const PoseCovariance& covariance, const Vector3d& position,
                       const Quaterniond& world_from_window) {
  const Matrix3d turn = world_from_window.toRotationMatrix();
  PoseCovariance change;
  change << turn, Matrix3d::Zero(), -turn * skew(position), turn;
  return change * covariance * change.transpose();
}

}  // namespace

SolverOptions solverOptions(const Params& params, int iterations) {
  return {.cost = {.pixel_noise_px = params.smoother.pixel_noise_px,
                   .robust_scale = params.smoother.robust_scale,
                   .noise_by_feature = params.smoother.noise_by_feature},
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
  const bool fixed = params.every_frames > 0;
  // One without an image would be wasted, unless there are none for long.
  if (fixed ? frames_since_keyframe_ >= (frame.observations.empty() ? 2 : 1) * params.every_frames
            : interval_s >= params.max_interval_s)
    return true;
  if (interval_s < params.min_interval_s) return false;
  for (std::size_t camera = 0; camera < frame.body_from_camera.size(); ++camera) {
    const auto seen_count =
        static_cast<double>(std::ranges::count(frame.observations, camera, &Observation::camera));
    const auto strangers =
        static_cast<double>(std::ranges::count_if(unconnected, [&](const Observation& seen) {
          return seen.camera == camera && !gate_.knows(seen.id);
        }));
    if (!fixed && strangers > (1.0 - params.min_connected) * seen_count) return true;
    // A slow camera's images may all fall between the keyframes that the others ask for.
    if (seen_count > 0.0 &&
        last_keyframes_[camera] < window_.frames[window_.frames.size() - 2].time &&
        toSeconds(frame.time - last_keyframes_[camera]) + kIntervalSlackS >= params.max_interval_s)
      return true;
  }
  return false;
}

WindowFrame Smoother::nextFrame(const Measurements& frame, const NavState& predicted, bool at_rest,
                                const Params::Rest& params) {
  lists_->body_from_camera = frame.body_from_camera;
  const bool steady = params.constant_velocity && steady_since_keyframe_ && !at_rest;
  return {frame.time,
          moved(world_from_window_.inverse(), predicted),
          std::move(lists_->body_from_camera),
          factors_.make<InertialFactor>(since_keyframe_),
          at_rest,
          steady ? params.max_accel_m_s2 * since_keyframe_.duration() : 0.0};
}

ObserverReport Smoother::observe(bool keyframe, const Params& params) {
  const std::optional<VisualOpinion> opinion = askCameras(window_, params.smoother.outlier_px);
  if (!opinion) return {};
  WindowFrame& newest = window_.frames.back();
  const bool due = keyframe && toSeconds(newest.time - last_joint_solve_) + kIntervalSlackS >=
                                   params.observer.max_interval_s;
  const bool agreed = opinion->disagreement_rad <= kDegree * params.observer.max_deg && !due &&
                      !newest.at_rest && last_joint_solve_ > -kMaxTime;
  if (agreed) newest.state.world_from_body = opinion->pose;
  return {opinion->disagreement_rad / kDegree, agreed};
}

/// Gives them to the newest frame. All the keyframes within the time that an error lasts share the
/// weight of one reading.
void Smoother::weighAids(Aids aids, const Params& params) {
  const auto widening = [&](double correlation_s) {
    return std::sqrt(std::max(1.0, correlation_s / since_keyframe_.duration()));
  };
  if (aids.height) aids.height->sigma_m *= widening(params.baro.correlation_s);
  if (aids.heading) aids.heading->sigma_rad *= widening(params.heading.correlation_s);
  aids.move(world_from_window_.inverse());
  window_.frames.back().aids = aids;
}

void Smoother::finishKeyframe(const Measurements& frame, const Params& params,
                              const ImuNoise& noise) {
  while (std::ssize(window_.frames) > params.smoother.keyframes)
    marginaliseOldest(window_, solverOptions(params, 0).cost, params.smoother.persistent_landmarks);
  if (const Vector3d position = window_.frames.back().state.world_from_body.translation;
      position.norm() > kFurthestOriginM) {
    moveOrigin(window_, position);
    world_from_window_.translation = world_from_window_ * position;
  }
  latest_ = window_.frames.back().state;
  since_keyframe_ = {latest_.bias, noise};
  still_since_keyframe_ = steady_since_keyframe_ = true;
  frames_since_keyframe_ = 0;
  for (const Observation& seen : frame.observations) last_keyframes_[seen.camera] = frame.time;
  // The frames up to the next keyframe then take nothing from the heap.
  lists_->body_from_camera = frame.body_from_camera;
  window_.reserveFrame();
}

SmootherResult Smoother::update(const Measurements& frame, const NavState& predicted,
                                const Params& params, const ImuNoise& noise,
                                const Executor& executor, StageTimer& timer,
                                std::vector<TrackFeedback> room) {
  since_keyframe_.integrateOnce(frame.steps);
  still_since_keyframe_ = still_since_keyframe_ && frame.still;
  steady_since_keyframe_ = steady_since_keyframe_ && frame.steady;
  ++frames_since_keyframe_;

  SmootherResult result;
  result.at_rest =
      params.rest.enabled && still_since_keyframe_ &&
      since_keyframe_.predict(window_.frames.back().state).velocity.norm() < kFastestRestMS;
  if (settled_.anyAmong(frame.observations)) settled_.wake(window_);
  std::vector<Observation>& unconnected = lists_->unconnected;
  unconnected = window_.addFrame(nextFrame(frame, predicted, result.at_rest, params.rest),
                                 frame.observations, emptied(unconnected));
  const bool gated = params.gates.triangulation;
  if (gated) {
    gate_.observe(window_, state().world_from_body.inverse() * predicted.world_from_body,
                  unconnected);
  } else {
    gate_ = {};
  }
  result.keyframe = wantsKeyframe(frame, unconnected, params.keyframe);
  if (result.keyframe) {
    settled_.wake(window_);
    weighAids(frame.aids, params);
    if (gated) gate_.admit(window_, frame, unconnected, params.gates);
    if (!gated) window_.addLandmarks(unconnected, frame.scene_inverse_depth);
  }

  SolverOptions options = solverOptions(params, result.keyframe ? params.smoother.iterations : 1);
  if (params.smoother.solver == LinearSolver::kPcg)
    options.pcg_iterations = params.smoother.pcg_iterations;
  if (params.observer.enabled) result.observer = observe(result.keyframe, params);
  const bool joint = !result.observer || !result.observer->inertial_left_out;
  options.cost.inertial = joint;
  triangulate(window_, options);
  const SolverSummary solved =
      joint || result.keyframe ? solver_.solve(window_, options, executor) : SolverSummary{};
  if (joint) covariance_.reset();
  if (solved.covariance)
    covariance_ =
        inWorld(*solved.covariance, window_.frames.back().state.world_from_body.translation,
                world_from_window_.rotation);
  if (joint && result.keyframe) last_joint_solve_ = frame.time;
  options.cost.inertial = true;
  result.review = removeOutliers(window_, params.smoother.outlier_px, std::move(room));
  gate_.explain(unconnected, result.review.feedback);
  // Windows that share no IMU sample give independent checks.
  if (joint && result.keyframe && std::ssize(window_.frames) > params.smoother.keyframes &&
      window_.frames.front().time >= checked_until_) {
    result.noise_check = checkNoise(window_, options.cost);
    checked_until_ = frame.time;
  }
  timer.lap(Stage::kSolving);

  if (result.keyframe) {
    finishKeyframe(frame, params, noise);
  } else {
    latest_ = window_.frames.back().state;
    lists_->body_from_camera = window_.dropNewestFrame().body_from_camera;
  }
  const double relinearise_rad = kDegree * params.smoother.relinearise_deg;
  if (!settled_.empty() && settled_.drift(window_) >= relinearise_rad) settled_.wake(window_);
  if (result.keyframe && relinearise_rad > 0.0) settled_.settle(window_, options.cost);
  timer.lap(Stage::kMarginalising);
  return result;
}

std::vector<Eigen::Vector3f> Smoother::landmarks(std::vector<Eigen::Vector3f> room) const {
  std::vector<Eigen::Vector3f> points = emptied(room);
  for (const Landmark& landmark : window_.landmarks) {
    if (!landmark.tracked || !landmark.ranged || landmark.point.z() * kFurthestShownM < 1.0)
      continue;
    const WorldPoint point = window_.worldPoint(landmark);
    points.emplace_back((world_from_window_ * (point.scaled / point.inverse_depth)).cast<float>());
  }
  return points;
}

}  // namespace boresight
