#include "estimator/backend/stereo_backend.h"

#include <algorithm>
#include <utility>

#include "estimator/start/inertial_alignment.h"
#include "estimator/start/inertial_start.h"

namespace boresight {
namespace {

constexpr const char* kTooFewRanged =
    "too few features are seen by both cameras of a pair; point them at texture, or check their "
    "calibration and that they expose together";
/// Without an IMU, the last motion is extrapolated for at most this long.
constexpr double kLongestGuessS = 0.5;
/// A slow stereo pair leaves the other cameras' frames without a visual step. Gaps up to this long
/// do not count as coasting.
constexpr double kShortestLossS = 0.12;
constexpr double kGatheredIntervalS = 0.09;

/// Where nothing tells which way is up, the first camera is taken to look along x, level.
Pose levelStart(const Pose& body_from_camera) {
  Matrix3d world_from_camera;
  world_from_camera << 0.0, 0.0, 1.0, -1.0, 0.0, 0.0, 0.0, -1.0, 0.0;
  return {Quaterniond(world_from_camera) * body_from_camera.rotation.conjugate()};
}

Eigen::Matrix<double, LooseFilter::kLiveSize, 1> startSigmas(const Params::Start& params) {
  const double tilt = params.accel_bias_m_s2 / kGravity;
  Eigen::Matrix<double, LooseFilter::kLiveSize, 1> sigmas;
  sigmas << tilt, tilt, 0.0, Vector3d::Zero(), Vector3d::Constant(0.1), Vector3d::Constant(0.005),
      Vector3d::Constant(params.accel_bias_m_s2);
  return sigmas;
}

}  // namespace

std::optional<Pose> StereoBackend::extrapolate(Nanoseconds time) const {
  if (!last_ || !rate_) return std::nullopt;
  const double span_s = std::min(toSeconds(time - last_->time), kLongestGuessS);
  return last_->world_from_body * movedBy(Pose{}, span_s * *rate_);
}

void StereoBackend::update(BackendFrame& frame, FrameReport& report) {
  // Only the smoother uses the aiding sensors. Their queues are drained here so that they do not
  // grow.
  Params unaided = frame.params;
  unaided.range.enabled = unaided.baro.enabled = unaided.heading.enabled = false;
  frame.aids.update({frame.measured.time, frame.predicted, false, &frame.imu.conditioned()},
                    unaided, frame.measured, report);

  const Pose guess =
      running() ? world_from_reference_.inverse() * frame.predicted.world_from_body : Pose{};
  StereoSteps::Result seen = steps_.update(frame.measured, guess, frame.params.odometry);
  if (seen.step) report.reprojection_px = seen.step->rms_px;
  if (!fused_) {
    goAlone(frame, seen, report);
  } else if (filter_) {
    fuse(frame, seen, report);
  } else {
    gather(frame, seen, report);
  }
  if (report.state && seen.renewed) {
    constexpr double kFurthestDrawnM = 1000.0;
    for (const StereoSteps::RangedFeature& feature : steps_.reference()) {
      if (feature.point.norm() < kFurthestDrawnM)
        report.landmarks.emplace_back((world_from_reference_ * feature.point).cast<float>());
    }
  }
  frame.feedback = std::move(seen.feedback);
}

void StereoBackend::goAlone(const BackendFrame& frame, const StereoSteps::Result& seen,
                            FrameReport& report) {
  const Nanoseconds time = frame.measured.time;
  Pose pose = frame.predicted.world_from_body;
  report.status = Status::kTracking;
  if (!last_) {
    if (!seen.renewed) {
      report.status = Status::kStarting;
      report.reason = kTooFewRanged;
      return;
    }
    if (!frame.has_flown) pose = levelStart(frame.measured.exposures.front().mount);
  } else if (const double span_s = toSeconds(time - last_->time); seen.step) {
    pose = world_from_reference_ * seen.step->reference_from_body;
    const Pose moved = last_->world_from_body.inverse() * pose;
    rate_.emplace() << logRotation(moved.rotation) / span_s, moved.translation / span_s;
  } else if (span_s > kShortestLossS || seen.renewed) {
    report.status = Status::kCoasting;
    report.reason = "no features to go by and no IMU, so the motion is guessed";
    if (span_s > kLongestGuessS) rate_.reset();
  }
  if (seen.step || seen.renewed) last_ = {time, pose};
  if (seen.renewed) world_from_reference_ = pose;
  report.state = {pose, pose.rotation * rate_.value_or(PoseError::Zero()).tail<3>(), {}};
}

void StereoBackend::gather(const BackendFrame& frame, const StereoSteps::Result& seen,
                           FrameReport& report) {
  const Measurements& measured = frame.measured;
  report.reason = kGathering;
  since_gathered_.integrate(measured.steps);
  if (!frame.has_imu || (seen.renewed && !seen.step)) gathered_ = {};
  if (!frame.has_imu || !seen.renewed) {
    report.reason = frame.has_imu ? kTooFewRanged : kNoImuNearFrame;
    if (since_gathered_.duration() > kLongestGuessS) gathered_ = {};
    if (gathered_.frames.empty()) since_gathered_ = {{}, frame.noise};
    return;
  }
  const bool first = gathered_.frames.empty();
  world_from_reference_ =
      first || !seen.step ? Pose{} : world_from_reference_ * seen.step->reference_from_body;
  if (!first && since_gathered_.duration() < kGatheredIntervalS) return;
  gathered_.frames.push_back(
      {measured.time,
       {world_from_reference_, Vector3d::Zero(), {}},
       measured.exposures,
       first ? nullptr : std::make_shared<const InertialFactor>(since_gathered_)});
  since_gathered_ = {{}, frame.noise};
  if (gathered_.frames.size() < 3 || toSeconds(measured.time - gathered_.frames.front().time) <
                                         0.5 * frame.params.start.duration_s)
    return;

  Window window = std::exchange(gathered_, {});
  alignWithImu(window, true);
  report.reason =
      estimateInertialOnly(window, frame.imu.conditioned(), frame.params.start, frame.noise);
  if (!report.reason.empty()) return;
  NavState state = window.frames.back().state;
  if (frame.has_flown) {
    const Pose& last = frame.predicted.world_from_body;
    const Quaterniond turn =
        nearestYaw((last.rotation * state.world_from_body.rotation.conjugate()).toRotationMatrix());
    state = {{turn * state.world_from_body.rotation, last.translation},
             turn * state.velocity,
             state.bias};
  }
  filter_.emplace(state, startSigmas(frame.params.start));
  started_from_ = measured.time;
  health_ = HealthMonitor(measured.time);
  world_from_reference_ = state.world_from_body;
  report.status = Status::kTracking;
  report.state = state;
}

void StereoBackend::fuse(const BackendFrame& frame, const StereoSteps::Result& seen,
                         FrameReport& report) {
  const Params::Odometry& params = frame.params.odometry;
  LooseFilter& filter = filter_.value();
  ImuNoise noise = frame.noise;
  noise.gyro *= params.process_noise;
  noise.accel *= params.process_noise;
  filter.predict(frame.measured.steps, noise);
  FusionReport fusion;
  if (seen.step) filter.correct(*seen.step, params.measurement_noise, fusion);
  if (seen.renewed) filter.cloneNow();
  world_from_reference_ = filter.clone();
  fusion.velocity_sigma_m_s = std::sqrt(filter.covariance().diagonal().segment<3>(6).sum());

  const HealthMonitor::Verdict verdict =
      health_.judge(frame.measured.time, filter.state(),
                    {seen.step ? static_cast<std::size_t>(params.min_inliers) : 0}, frame.params);
  if (!verdict.divergence.empty()) {
    filter_.reset();
    report.status = Status::kDiverged;
    report.reason = verdict.divergence;
    return;
  }
  report.status = verdict.coasting ? Status::kCoasting : Status::kTracking;
  if (verdict.coasting) report.reason = kImuAlone;
  report.state = filter.state();
  report.fusion = fusion;
  report.covariance = filter.covariance().topLeftCorner<6, 6>();
  report.started_from = started_from_;
}

}  // namespace boresight
