#include "estimator/filter/output_filter.h"

#include "estimator/filter/strapdown.h"
#include "tests/support/flights.h"
#include "tests/support/numeric.h"

namespace boresight::test {
namespace {

TEST(Strapdown, TransitionIsTheJacobianOfTheSteps) {
  Random random(77);
  const NavState start{randomPose(random), randomVector(random, 3), {}};
  const ImuSample sample{0, randomVector(random, 3), randomVector(random, 3, 5.0)};
  const auto flown = [&](NavState state) {
    for (int i = 0; i < 20; ++i) advanceStrapdown(state, sample, sample, 0.005);
    return state;
  };
  EXPECT_TRUE(isJacobian(strapdownTransition(start, flown(start), 0.1), [&](const VectorXd& d) {
    return VectorXd(motionDifference(flown(movedBy(start, d)), flown(start)));
  }));
}

struct OutputRun {
  double worst_error_m = 0.0;
  double worst_jump_m = 0.0;  ///< Against the true motion.
  double last_error_m = 0.0;
  double mean_normalised = 0.0;
};

/// The smoother's results are the truth with 1 cm of noise, and from 3 s on with `step_m` added.
OutputRun followResults(const Params& params, double step_m) {
  Scenario scenario = makeScenario("mono");
  scenario.gyro_bias_rad_s = scenario.accel_bias_m_s2 = 0.0;
  OutputFilter filter(scenario.rig, params);
  Random random(78);
  OutputRun run;
  std::optional<Vector3d> last_error;
  int count = 0;
  for (const ImuSample& sample :
       simulate(scenario)->readImu(kSimulatedEpoch, kSimulatedEpoch + 6 * kSecond)) {
    const double time_s = toSeconds(sample.time - kSimulatedEpoch);
    const NavState truth{scenario.path(time_s), motionOn(scenario.path, time_s).velocity, {}};
    if (count++ % 10 == 0) {
      MotionError error;
      error << randomVector(random, 3, 0.05 * kDegree), randomVector(random, 3, 0.01),
          randomVector(random, 3, 0.05);
      error[3] += time_s >= 3.0 ? step_m : 0.0;
      FrameReport report;
      report.time = sample.time;
      report.state = movedBy(truth, error);
      filter.correct(report, 120 * kMillisecond);
    }
    const std::optional<NavState> state = filter.addImu(sample);
    EXPECT_EQ(state.has_value(), time_s > 0.119) << time_s;
    if (const auto innovation = filter.takeCorrections().innovation)
      run.mean_normalised += innovation->normalised / 117.0;
    if (!state) continue;
    const Vector3d error = state->world_from_body.translation - truth.world_from_body.translation;
    run.worst_jump_m = std::max(run.worst_jump_m, (error - last_error.value_or(error)).norm());
    if (time_s > 1.0) run.worst_error_m = std::max(run.worst_error_m, error.norm());
    run.last_error_m = error.x();
    last_error = error;
  }
  return run;
}

TEST(OutputFilter, CarriesLateResultsToThePresentAndIsConsistent) {
  Params params;
  params.ekf.accel_noise = 0.005;
  params.ekf.gyro_noise = 2e-4;
  const OutputRun run = followResults(params, 0.0);
  EXPECT_LT(run.worst_error_m, 0.025) << "the body moves 15 cm within the latency";
  EXPECT_NEAR(run.mean_normalised, 9.0, 1.5);
}

TEST(OutputFilter, BlendsAStepInWithoutAJump) {
  Params params;
  const OutputRun blended = followResults(params, 0.5);
  params.ekf.blend_s = 0.0;
  EXPECT_GT(followResults(params, 0.5).worst_jump_m, 0.1);
  EXPECT_LT(blended.worst_jump_m, 0.025);
  EXPECT_NEAR(blended.last_error_m, 0.5, 0.04);
}

TEST(OutputFilter, StopsWithTheSmootherAndRefusesBadSamples) {
  OutputFilter filter({}, {});
  const auto at_rest = [&](Nanoseconds milliseconds) {
    return filter.addImu({milliseconds * kMillisecond, Vector3d::Zero(), -gravityInWorld()});
  };
  EXPECT_FALSE(at_rest(0));
  FrameReport report;
  report.state.emplace();
  filter.correct(report);
  for (Nanoseconds time = 10; time <= 5000; time += 10)
    ASSERT_LT(at_rest(time).value().velocity.norm(), 1e-9);
  EXPECT_FALSE(at_rest(5000));
  EXPECT_FALSE(filter.addImu({6 * kSecond, Vector3d::Constant(NAN)}));
  report.time = 5 * kSecond;
  report.state.reset();
  filter.correct(report);
  EXPECT_FALSE(at_rest(5010));
}

}  // namespace
}  // namespace boresight::test
