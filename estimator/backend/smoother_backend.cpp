#include "estimator/backend/smoother_backend.h"

namespace boresight {
namespace {

/// With the ground further below than this, the aircraft cannot be standing on it.
constexpr double kTallestLandingGearM = 3.0;

/// Returns world_from_window for a new start. The heading is the autopilot's if there is one, and
/// otherwise the one integrated from the gyroscope. The position is the last one known.
Pose placeInWorld(const Window& window, const BackendFrame& frame,
                  const std::optional<Quaterniond>& autopilot_turn) {
  if (!frame.has_flown && !autopilot_turn) return {};
  const Pose& last = frame.predicted.world_from_body;
  const Quaterniond attitude = autopilot_turn.value_or(Quaterniond::Identity()) * last.rotation;
  return {nearestYaw((attitude * window.frames.back().state.world_from_body.rotation.conjugate())
                         .toRotationMatrix()),
          last.translation};
}

/// Passes the calibration that a start has found to `frame.calibration`, and tells the front end
/// which features the start rejected.
void takeUp(const SolvedStart& start, BackendFrame& frame) {
  frame.calibration.restart();
  if (start.calibration) {
    frame.calibration.adopt(start.window, start.calibration->covariance);
  } else {
    frame.calibration.adopt(start.window.corrections);
  }
  for (const Observation& seen : frame.measured.observations) {
    if (std::ranges::binary_search(start.rejected, seen.id))
      frame.feedback.push_back({seen.id, seen.camera, true, std::nullopt});
  }
}

}  // namespace

void SmootherBackend::update(BackendFrame& frame, FrameReport& report) {
  Measurements& measured = frame.measured;
  rest_.update(measured, frame.latest, running() ? &frame.predicted : nullptr, frame.params);
  report.flow = rest_.flow();
  frame.aids.update({measured.time, frame.predicted, running(), &frame.imu.conditioned()},
                    frame.params, measured, report);
  frame.timer.lap(Stage::kConditioning);
  if (running()) {
    smooth(frame, report);
  } else {
    start(frame, report);
  }
  if (smoother_) {
    report.state = smoother_->state();
    smoother_->appendLandmarks(report.landmarks);
    report.covariance = smoother_->covariance();
    report.started_from = started_from_;
  }
}

void SmootherBackend::start(BackendFrame& frame, FrameReport& report) {
  Measurements& measured = frame.measured;
  AidSensors& aids = frame.aids;
  const bool high_up =
      report.range.value * aids.range.downwardShare(measured.steps) > kTallestLandingGearM;
  const bool on_ground = frame.has_imu && frame.params.start.on_ground && !frame.has_flown &&
                         rest_.seemsAtRest() && !high_up;
  if (!on_ground) ground_start_ = {};
  if (on_ground || !frame.has_imu) starter_ = {};
  if (!frame.has_imu) {
    report.reason = kNoImuNearFrame;
    return;
  }
  std::optional<Window> window;
  if (on_ground) {
    window =
        ground_start_.update(measured, frame.params, frame.noise, frame.calibration.corrections());
  } else if (std::optional<SolvedStart> solved = starter_.update(frame)) {
    takeUp(*solved, frame);
    window = std::move(solved->window);
  }
  if (!window) {
    report.reason = on_ground ? "averaging the IMU on the ground" : starter_.reason();
    return;
  }
  measured.time = window->frames.back().time;
  measured.exposures = window->frames.back().exposures;
  const std::optional<Quaterniond> autopilot_turn = aids.heading.startTurn(measured.time);
  const Pose world_from_window = placeInWorld(*window, frame, autopilot_turn);
  report.status = window->frames.back().at_rest ? Status::kAtRest : Status::kTracking;
  report.keyframe = true;
  started_from_ = window->frames.front().time;
  smoother_.emplace(std::move(*window), world_from_window, frame.noise);
  starter_ = {};
  health_ = HealthMonitor(measured.time);
  rest_.standAt(on_ground ? std::optional(world_from_window.translation) : std::nullopt);
  aids.range.restart();
  aids.barometer.restart();
  aids.heading.restart(autopilot_turn.has_value());
}

void SmootherBackend::smooth(BackendFrame& frame, FrameReport& report) {
  const SmootherResult result = smoother_.value().update(frame);
  HealthMonitor::Verdict verdict =
      health_.judge(frame.measured.time, smoother_.value().state(),
                    {result.review.inliers, result.review.outliers, result.at_rest,
                     result.review.settled_inliers, result.inertial_misfit, result.imu_unsure},
                    frame.params);
  if (result.broken) verdict.divergence = "the oldest keyframe's equations have become singular";
  if (!verdict.divergence.empty()) {
    smoother_.reset();
    // A divergence for lack of features is no evidence against the calibration.
    if (!verdict.coasting) frame.calibration.revokeVerdicts();
    report.status = Status::kDiverged;
    report.reason = verdict.divergence;
    frame.feedback.clear();
    return;
  }
  report.status = result.at_rest ? Status::kAtRest : Status::kTracking;
  if (verdict.coasting)
    std::tie(report.status, report.reason) = std::pair(Status::kCoasting, kImuAlone);
  report.keyframe = result.keyframe;
  report.reprojection_px = result.review.rms_px;
  report.parallax_deg = result.review.parallax_rad / kDegree;
  report.camera_shake_deg = result.shake_rad / kDegree;
  report.noise_check = result.noise_check;
  report.observer = result.observer;
}

}  // namespace boresight
