#include "bench/nees.h"

#include <Eigen/Cholesky>

#include "io/sim/simulated_log.h"
#include "workbench/replay/runner.h"

namespace boresight::bench {

Eigen::Array2d meanNees(const Scenario& scenario, const Params& params) {
  const auto playback = std::make_shared<const Playback>(simulate(scenario), std::nullopt);
  const Trajectory truth = playback->readGroundTruth();
  Runner runner(playback, params, EstimatorMode::kOdometry);
  std::optional<Quaterniond> heading;
  Eigen::Array2d sum = Eigen::Array2d::Zero();
  double count = 0.0;
  while (!runner.finished()) {
    const FrameReport report = runner.step({});
    const std::optional<Pose> known = poseAt(truth, report.time);
    if (!report.state || !known) continue;
    const Pose& pose = report.state->world_from_body;
    // Heading and position are the start's to choose. Nothing else is aligned.
    if (!heading)
      heading = nearestYaw((pose.rotation * known->rotation.conjugate()).toRotationMatrix());
    if (!report.covariance) continue;
    // The first pose comes later than the origin, and already has the error of a first scale.
    const Vector3d origin = poseAt(truth, report.started_from).value().translation;
    const Pose right = Pose{*heading, -(*heading * origin)} * *known;
    const auto normalised = [&](const Vector3d& error, Eigen::Index first) {
      return error.dot(report.covariance->block<3, 3>(first, first).llt().solve(error));
    };
    sum += Eigen::Array2d(normalised(logRotation(right.rotation * pose.rotation.conjugate()), 0),
                          normalised(right.translation - pose.translation, 3));
    ++count;
  }
  return sum / count;
}

void simulateAssumedFaults(Scenario& scenario, Params& params) {
  // The simulator's noise is the rig's, so the inflation moves there. The estimator
  // assumes the same.
  ImuNoise& noise = scenario.rig.imu.value().noise;
  noise.gyro *= std::exchange(params.imu.gyro_noise_scale, 1.0);
  noise.accel *= std::exchange(params.imu.accel_noise_scale, 1.0);
  scenario.accel_bias_m_s2 = params.start.accel_bias_m_s2;
  scenario.calibration_error.rotation_rad = kDegree * params.start.camera_turn_deg;
  scenario.calibration_error.focal_share = 0.01 * params.start.focal_error_percent;
}

}  // namespace boresight::bench
