#include <Eigen/Cholesky>
#include <fmt/core.h>

#include "bench/topics.h"
#include "core/base/statistics.h"
#include "io/sim/simulated_log.h"
#include "workbench/replay/runner.h"

namespace boresight::bench {
namespace {

/// The mean normalised squared errors of one run's attitude and position.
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

/// `adapt` may change a run's scenario and parameters.
void printNees(const std::string& title, const Settings& settings,
               const std::function<void(Scenario&, Params&)>& adapt) {
  constexpr std::array kScenarios{"demo", "stereo", "mono"};
  const std::size_t runs = std::size_t{2} * settings.seeds;
  std::vector<Eigen::Array2d> means(kScenarios.size() * runs);
  Executor(0).forEach(means.size(), [&](std::size_t job) {
    Scenario scenario = makeScenario(kScenarios.at(job / runs));
    scenario.seed = job + 1;
    Params params = settings.paramsOf({});
    adapt(scenario, params);
    means[job] = meanNees(scenario, params);
  });
  printTable(title, "scenario | runs | attitude | position | position, worst run");
  const auto print = [](const char* name, std::span<const Eigen::Array2d> part) {
    Eigen::Array2d mean = Eigen::Array2d::Zero();
    double worst = 0.0;
    for (const Eigen::Array2d& run : part) {
      mean += run / static_cast<double>(part.size());
      worst = std::max(worst, run[1]);
    }
    fmt::print("| {} | {} | {:.2f} | {:.2f} | {:.1f} |\n", name, part.size(), mean[0], mean[1],
               worst);
  };
  for (std::size_t i = 0; i < kScenarios.size(); ++i)
    print(kScenarios.at(i), std::span(means).subspan(i * runs, runs));
  print("all", means);
}

}  // namespace

void poseCovariance(const Settings& settings) {
  printNees("Mean NEES, of which 3 is expected (simulated)", settings, [](Scenario&, Params&) {});
}

void assumedCovariance(const Settings& settings) {
  printNees("Mean NEES with the faults that the parameters assume (simulated)", settings,
            [](Scenario& scenario, Params& params) {
              // The simulator's noise is the rig's, so the inflation moves there. The estimator
              // assumes the same.
              ImuNoise& noise = scenario.rig.imu.value().noise;
              noise.gyro *= std::exchange(params.imu.gyro_noise_scale, 1.0);
              noise.accel *= std::exchange(params.imu.accel_noise_scale, 1.0);
              scenario.accel_bias_m_s2 = params.start.accel_bias_m_s2;
              scenario.calibration_error.rotation_rad = kDegree * params.start.camera_turn_deg;
              scenario.calibration_error.focal_share = 0.01 * params.start.focal_error_percent;
            });
}

}  // namespace boresight::bench
