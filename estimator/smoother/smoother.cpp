#include "estimator/smoother/smoother.h"

#include <algorithm>

#include "core/base/statistics.h"
#include "estimator/smoother/knock.h"
#include "estimator/smoother/marginalise.h"
#include "estimator/smoother/noise_check.h"
#include "estimator/smoother/observer.h"

namespace boresight {
namespace {

/// Images of a distant scene are still even in flight, so rest also requires a predicted speed
/// below this.
constexpr double kFastestRestMS = 0.08;
constexpr double kFurthestOriginM = 20.0;
constexpr double kFurthestShownM = 1000.0;
/// Stamps jitter; an interval that is meant to be a whole number of frames should count as one.
constexpr double kIntervalSlackS = 0.002;

NavState moved(const Pose& to_from_frame, const NavState& state) {
  return {to_from_frame * state.world_from_body, to_from_frame.rotation * state.velocity,
          state.bias};
}

/// Converts a covariance of the smoother's right-invariant error, whose rotation acts about the
/// window's origin and so moves the position too, into a PoseCovariance in the world frame.
PoseCovariance inWorld(const PoseCovariance& covariance, const Vector3d& position,
                       const Quaterniond& world_from_window) {
  const Matrix3d turn = world_from_window.toRotationMatrix();
  PoseCovariance change;
  change << turn, Matrix3d::Zero(), -turn * skew(position), turn;
  return change * covariance * change.transpose();
}

/// Adds a random walk over `span_s` to the clock offset and drift, common to all cameras.
void letClocksWander(Window& window, double span_s, const Params::Refinement& params) {
  // A crystal that warms up changes its rate by some parts per million in a minute.
  constexpr double kRateWalk = 1e-6;
  using Steps = Eigen::Matrix<double, kCorrectionSize, 2>;
  Steps steps = Steps::Zero();
  steps(kClockOffset, 0) = 1e-3 * params.clock_walk_ms;
  // A change of drift must leave the current offset unchanged.
  steps(kClockDrift, 1) = kRateWalk;
  steps(kClockOffset, 1) = -kRateWalk * window.frames.front().exposures.front().stamp.elapsed_s;
  loosenPrior(window, std::sqrt(span_s) * steps.replicate(std::ssize(window.corrections), 1));
}

}  // namespace

SolverOptions solverOptions(const Params& params, int iterations) {
  return {.cost = {.pixel_noise_px = params.smoother.pixel_noise_px,
                   .robust_scale = params.smoother.robust_scale,
                   .noise_by_feature = params.smoother.noise_by_feature,
                   .calibrating = false},
          .iterations = iterations,
          .max_inverse_depth = 1.0 / params.frontend.min_depth_m};
}

Smoother::Smoother(Window window, const Pose& world_from_window, const ImuNoise& noise)
    : window_(std::move(window)),
      world_from_window_(world_from_window),
      latest_(window_.frames.back().bodyState()),
      shake_variance_(square(window_.frames.back().shake_sigma_rad)),
      since_keyframe_(latest_.bias, noise),
      last_keyframes_(window_.frames.back().exposures.size(), window_.frames.back().time) {}

NavState Smoother::state() const { return moved(world_from_window_, latest_); }

bool Smoother::wantsKeyframe(const Measurements& frame, std::span<const Observation> unconnected,
                             const Params::Keyframe& params) const {
  const double interval_s = since_keyframe_.duration() + kIntervalSlackS;
  const bool fixed = params.every_frames > 0;
  // A frame without observations would be a wasted keyframe, so it waits twice as long.
  if (fixed ? frames_since_keyframe_ >= (frame.observations.empty() ? 2 : 1) * params.every_frames
            : interval_s >= params.max_interval_s)
    return true;
  if (interval_s < params.min_interval_s) return false;
  for (std::size_t camera = 0; camera < frame.exposures.size(); ++camera) {
    const auto seen_count =
        static_cast<double>(std::ranges::count(frame.observations, camera, &Observation::camera));
    const auto new_count =
        static_cast<double>(std::ranges::count_if(unconnected, [&](const Observation& seen) {
          return seen.camera == camera && !gate_.knows(seen.id);
        }));
    if (!fixed && new_count > (1.0 - params.min_connected) * seen_count) return true;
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
  lists_->exposures = frame.exposures;
  const bool steady = params.constant_velocity && steady_since_keyframe_ && !at_rest;
  return {frame.time,
          moved(world_from_window_.inverse(), predicted),
          std::move(lists_->exposures),
          factors_.make<InertialFactor>(since_keyframe_),
          at_rest,
          steady ? params.max_accel_m_s2 * since_keyframe_.duration() : 0.0,
          {},
          Vector3d::Zero(),
          std::sqrt(shake_variance_)};
}

ObserverReport Smoother::observe(bool keyframe, const Params& params) {
  const std::optional<VisualPoseEstimate> visual =
      estimateVisualPose(window_, params.smoother.outlier_px);
  if (!visual) return {};
  WindowFrame& newest = window_.frames.back();
  const bool due = keyframe && toSeconds(newest.time - last_joint_solve_) + kIntervalSlackS >=
                                   params.observer.max_interval_s;
  const bool agreed = visual->disagreement_rad <= kDegree * params.observer.max_deg && !due &&
                      !newest.at_rest && last_joint_solve_ > -kMaxTime;
  if (agreed) newest.state.world_from_body = visual->pose;
  return {visual->disagreement_rad / kDegree, agreed};
}

/// Attaches the aids to the newest frame. Their deviations are inflated so that all keyframes
/// within one correlation time together weigh as much as one reading.
void Smoother::weighAids(Aids aids, const Params& params) {
  aids.widen(since_keyframe_.duration(), params.baro.correlation_s, params.heading.correlation_s);
  aids.move(world_from_window_.inverse());
  window_.frames.back().aids = aids;
}

void Smoother::solve(const SolverOptions& options, BackendFrame& frame) {
  SolverSummary solved = solver_.solve(window_, options, frame.executor);
  if (options.cost.calibrating) {
    if (const auto found = solver_.settleCalibration(window_, options, frame.executor, solved)) {
      from_calibration_ = found->in_newest_pose;
      frame.calibration.adopt(window_, found->covariance);
    }
  }
  if (options.cost.inertial) covariance_.reset();
  if (!solved.covariance) return;
  if (!options.cost.calibrating) *solved.covariance += from_calibration_;
  covariance_ = inWorld(*solved.covariance, window_.frames.back().state.world_from_body.translation,
                        world_from_window_.rotation);
}

void Smoother::recoverFromBadPrediction(SolverOptions options, BackendFrame& frame) {
  constexpr double kWidening = 8.0;
  constexpr int kIterations = 4;
  options.iterations = kIterations;
  options.cost.calibrating = frame.params.calibration.enabled;
  SolverOptions wide = options;
  wide.cost.robust_scale *= kWidening;
  solver_.solve(window_, wide, frame.executor);
  window_.placeExposures(frame.imu.conditioned());
  solve(options, frame);
}

bool Smoother::followKnocks(BackendFrame& frame) {
  // The relative standard deviation of the rotation estimated for a knock.
  constexpr double kKnockError = 0.2;
  const std::vector<RefinedCamera>& refined = frame.calibration.refined();
  bool found = false;
  for (std::size_t camera = 0; camera < refined.size(); ++camera) {
    // Until the time offset is known, the onset of a turn looks like a knock.
    if (!refined[camera].observed[CameraValue::kTimeOffset] && !window_.frames.back().at_rest)
      continue;
    const std::optional<Quaterniond> turn =
        findKnock(window_, camera, frame.params.smoother.outlier_px);
    if (!turn) continue;
    found = true;
    frame.measured.exposures[camera].mount = window_.frames.back().exposures[camera].mount =
        frame.calibration.turnMount(camera, *turn);
    Eigen::MatrixXd deviations = Eigen::MatrixXd::Zero(calibrationSize(refined.size()), 3);
    deviations.middleRows<3>(correctionIndex(camera) + Eigen::Index{kCameraTurn})
        .diagonal()
        .setConstant(kKnockError * logRotation(*turn).norm());
    loosenPrior(window_, deviations);
  }
  return found;
}

bool Smoother::imuIsUnsure() const {
  constexpr double kUnsureTurnRad = 0.15 * kDegree;
  constexpr double kUnsureSpeedMS = 0.1;
  const auto variances = since_keyframe_.covariance().diagonal();
  return variances.head<3>().maxCoeff() > square(kUnsureTurnRad) ||
         variances.tail<3>().maxCoeff() > square(kUnsureSpeedMS);
}

void Smoother::reviewMisfit(const SolverOptions& options, BackendFrame& frame) {
  // Outlier fractions that trigger a new solve. A confident IMU is overruled only by nearly all
  // features, so that an object moving through half the view cannot win. An uncertain IMU is
  // overruled by a few.
  constexpr double kOverruledFrom = 0.85;
  constexpr double kGivesWayFrom = 0.1;
  const bool unsure = imuIsUnsure();
  if (outlierShare(window_, frame.params.smoother.outlier_px) <=
      (unsure ? kGivesWayFrom : kOverruledFrom))
    return;
  if (!unsure && frame.params.calibration.enabled && followKnocks(frame)) {
    SolverOptions again = options;
    again.cost.calibrating = true;
    solve(again, frame);
  } else {
    recoverFromBadPrediction(options, frame);
  }
}

void Smoother::learnShake() {
  // The estimates show only this fraction of the shake's variance. The fit attributes the rest to
  // gyroscope and pixel noise.
  constexpr double kShownShare = 0.6;
  constexpr double kGain = 0.3;
  double squares = 0.0;
  for (const WindowFrame& frame : window_.frames) squares += frame.shake.squaredNorm();
  const double found = squares / (3.0 * kShownShare * static_cast<double>(window_.frames.size()));
  shake_variance_ = std::max(std::lerp(shake_variance_, found, kGain), square(kLeastShakeRad));
  for (WindowFrame& frame : window_.frames) frame.shake_sigma_rad = std::sqrt(shake_variance_);
}

bool Smoother::finishKeyframe(const Measurements& frame, const Params& params,
                              const ImuNoise& noise) {
  learnShake();
  while (std::ssize(window_.frames) > params.smoother.keyframes) {
    const double span_s = toSeconds(window_.frames[1].time - window_.frames[0].time);
    if (!marginaliseOldest(window_, solverOptions(params, 0).cost,
                           params.smoother.persistent_landmarks))
      return false;
    letClocksWander(window_, span_s, params.calibration);
  }
  if (const Vector3d position = window_.frames.back().state.world_from_body.translation;
      position.norm() > kFurthestOriginM) {
    moveOrigin(window_, position);
    world_from_window_.translation = world_from_window_ * position;
  }
  latest_ = window_.frames.back().bodyState();
  since_keyframe_ = {latest_.bias, noise};
  still_since_keyframe_ = steady_since_keyframe_ = true;
  frames_since_keyframe_ = 0;
  for (const Observation& seen : frame.observations) last_keyframes_[seen.camera] = frame.time;
  // Reserve memory now, so that the frames up to the next keyframe do not allocate.
  lists_->exposures = frame.exposures;
  window_.reserveFrame();
  return true;
}

void Smoother::judgeResiduals(const CostModel& model, BackendFrame& context,
                              SmootherResult& result) {
  result.inertial_misfit = inertialMisfit(window_);
  // Windows that share no IMU sample give independent checks.
  if (std::ssize(window_.frames) <= context.params.smoother.keyframes ||
      window_.frames.front().time < checked_until_)
    return;
  result.noise_check = checkNoise(window_, model);
  if (result.noise_check) context.calibration.addResiduals(result.noise_check->cameras);
  checked_until_ = context.measured.time;
}

SmootherResult Smoother::addFrame(const BackendFrame& context) {
  const Measurements& frame = context.measured;
  const NavState& predicted = context.predicted;
  const Params& params = context.params;
  window_.calibration_prior = context.calibration.prior();
  window_.withdraw(frame.withdrawn);
  since_keyframe_.integrate(frame.steps);
  still_since_keyframe_ = still_since_keyframe_ && frame.still;
  steady_since_keyframe_ = steady_since_keyframe_ && frame.steady;
  ++frames_since_keyframe_;

  SmootherResult result;
  result.at_rest =
      params.rest.enabled && still_since_keyframe_ &&
      since_keyframe_.predict(window_.frames.back().state).velocity.norm() < kFastestRestMS;
  if (frozen_.anyAmong(frame.observations)) frozen_.thaw(window_);
  std::vector<Observation>& unconnected = lists_->unconnected;
  window_.addFrame(nextFrame(frame, predicted, result.at_rest, params.rest), frame.observations,
                   unconnected);
  const bool gated = params.gates.triangulation;
  if (gated) {
    gate_.observe(window_, state().world_from_body.inverse() * predicted.world_from_body,
                  unconnected);
  } else {
    gate_ = {};
  }
  result.keyframe = wantsKeyframe(frame, unconnected, params.keyframe);
  if (result.keyframe) {
    frozen_.thaw(window_);
    weighAids(frame.aids, params);
    if (gated) gate_.admit(window_, frame, unconnected, params.gates);
    if (!gated) window_.addLandmarks(unconnected, frame.scene_inverse_depth);
  }
  return result;
}

SmootherResult Smoother::update(BackendFrame& context) {
  const Measurements& frame = context.measured;
  const Params& params = context.params;
  SmootherResult result = addFrame(context);
  SolverOptions options = solverOptions(params, result.keyframe ? params.smoother.iterations : 1);
  if (params.smoother.solver == LinearSolver::kPcg)
    options.pcg_iterations = params.smoother.pcg_iterations;
  if (params.observer.enabled) result.observer = observe(result.keyframe, params);
  const bool joint = !result.observer || !result.observer->inertial_left_out;
  options.cost.inertial = joint;
  options.cost.calibrating = joint && result.keyframe && params.calibration.enabled;
  if (options.cost.calibrating) window_.placeExposures(context.imu.conditioned());
  triangulate(window_, options);
  if (joint || result.keyframe) solve(options, context);
  if (joint) reviewMisfit(options, context);
  if (joint && result.keyframe) last_joint_solve_ = frame.time;
  options.cost.inertial = true;
  result.review = removeOutliers(window_, params.smoother.outlier_px, context.feedback);
  gate_.explain(lists_->unconnected, context.feedback);
  if (joint && result.keyframe) judgeResiduals(options.cost, context, result);
  result.imu_unsure = imuIsUnsure();
  result.shake_rad = std::sqrt(shake_variance_);
  context.timer.lap(Stage::kSolving);

  if (result.keyframe) {
    result.broken = !finishKeyframe(frame, params, context.noise);
    if (result.broken) return result;
  } else {
    latest_ = window_.frames.back().bodyState();
    lists_->exposures = window_.dropNewestFrame().exposures;
  }
  const double relinearise_rad = kDegree * params.smoother.relinearise_deg;
  if (!frozen_.empty() && frozen_.drift(window_) >= relinearise_rad) frozen_.thaw(window_);
  if (result.keyframe && relinearise_rad > 0.0) frozen_.freeze(window_, options.cost);
  context.timer.lap(Stage::kMarginalising);
  return result;
}

void Smoother::appendLandmarks(std::vector<Eigen::Vector3f>& points) const {
  for (const Landmark& landmark : window_.landmarks) {
    if (!landmark.tracked || !landmark.ranged || landmark.point.z() * kFurthestShownM < 1.0)
      continue;
    const WorldPoint point = window_.worldPoint(landmark);
    points.emplace_back((world_from_window_ * (point.scaled / point.inverse_depth)).cast<float>());
  }
}

}  // namespace boresight
