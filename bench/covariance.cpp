#include <Eigen/Cholesky>
#include <fmt/core.h>

#include "bench/topics.h"
#include "core/base/statistics.h"
#include "core/sim/simulated_log.h"
#include "estimator/replay/runner.h"

namespace boresight::bench {
namespace {

/// The mean normalised squared errors of one run's attitude and position.
Eigen::Array2d meanNees(const Scenario& scenario, const Params& params) {
  const auto playback = std::make_shared<const Playback>(simulate(scenario), std::nullopt);
  const Trajectory truth = playback->readGroundTruth();
  Runner runner(playback, params, EstimatorMode::kOdometry);
  std::optional<Pose> estimate_from_truth;
  Eigen::Array2d sum = Eigen::Array2d::Zero();
  double count = 0.0;
  while (!runner.finished()) {
    const FrameReport report = runner.step({});
    const std::optional<Pose> known = poseAt(truth, report.time);
    if (!report.state || !known) continue;
    const Pose& pose = report.state->world_from_body;
    // Heading and position are the start's to choose. Nothing else is aligned.
    if (!estimate_from_truth) {
      const Quaterniond turn =
          nearestYaw((pose.rotation * known->rotation.conjugate()).toRotationMatrix());
      estimate_from_truth = Pose{turn, pose.translation - turn * known->translation};
    }
    if (!report.covariance) continue;
    const Pose right = *estimate_from_truth * *known;
    const auto normalised = [&](const Vector3d& error, Eigen::Index first) {
      return error.dot(report.covariance->block<3, 3>(first, first).llt().solve(error));
    };
    sum += Eigen::Array2d(normalised(logRotation(right.rotation * pose.rotation.conjugate()), 0),
                          normalised(right.translation - pose.translation, 3));
    ++count;
  }
  return sum / count;
}

}  // namespace

void poseCovariance(const Settings& settings) {
  constexpr std::array kScenarios{"demo", "stereo", "mono"};
  const std::size_t runs = std::size_t{2} * settings.seeds;
  std::vector<Eigen::Array2d> means(kScenarios.size() * runs);
  Executor(0).forEach(means.size(), [&](std::size_t job) {
    Scenario scenario = makeScenario(kScenarios.at(job / runs));
    scenario.seed = job + 1;
    means[job] = meanNees(scenario, settings.paramsOf({}));
  });
  printTable("Mean NEES, of which 3 is expected (simulated)",
             "scenario | runs | attitude | position | position, worst run");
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

}  // namespace boresight::bench
