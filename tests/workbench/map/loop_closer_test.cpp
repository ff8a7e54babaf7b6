#include "core/params/params_file.h"
#include "tests/support/files.h"
#include "tests/support/flights.h"
#include "workbench/metrics/metrics.h"
#include "workbench/replay/loop_run.h"

namespace boresight::test {
namespace {

/// One run of the estimator, whose keyframes can be closed under any settings.
class LoopFlight {
 public:
  LoopFlight(const Scenario& scenario, const std::vector<std::string>& assignments)
      : playback_(playbackOf(scenario)) {
    params_.loop.enabled = true;
    for (const std::string& assignment : assignments) assignParam(params_, assignment);
    flight_ = fly(playback_, params_);
  }

  [[nodiscard]] LoopResult close(const std::string& assignment = "loop.enabled=true") const {
    Params params = params_;
    assignParam(params, assignment);
    LoopRun run(*playback_, params);
    EventLog events;
    for (FrameReport report : flight_.reports) run.take(report, events);
    run.finish();
    return *run.result(live());
  }

  [[nodiscard]] const Trajectory& live() const { return flight_.analysis.estimate; }
  [[nodiscard]] double errorM(const Trajectory& path) const {
    return evaluate(pairByTime(path, playback_->readGroundTruth()), Alignment::kSe3).ate_m.rmse;
  }

 private:
  std::shared_ptr<const Playback> playback_;
  Params params_;
  Flight flight_;
};

TEST(LoopCloser, HalvesADriftingRunsErrorAndTheGateSparesMostPlaces) {
  const Scenario scenario = smallScenario("laps", 30.0);
  const LoopFlight flight(scenario, {"stages.backend=stereo_vo", "loop.drift_percent=4"});
  const LoopResult gated = flight.close();
  ASSERT_FALSE(gated.loops.empty());
  EXPECT_EQ(gated.corrected.size(), flight.live().size());
  EXPECT_GT(gated.counts.adjusted_landmarks, 100);
  const LoopResult graph_only = flight.close("loop.bundle_adjustment=false");
  EXPECT_LT(flight.errorM(graph_only.corrected), 0.8 * flight.errorM(flight.live()));
  EXPECT_LT(flight.errorM(gated.corrected), 0.5 * flight.errorM(flight.live()));
  EXPECT_EQ(exactly(flight.close().corrected), exactly(gated.corrected));

  const LoopResult ungated = flight.close("loop.gate=false");
  EXPECT_GE(gated.loops.size(), ungated.loops.size());
  EXPECT_LT(gated.counts.comparisons, 0.3 * static_cast<double>(ungated.counts.comparisons));

  EXPECT_TRUE(flight.close("loop.min_matches=200").loops.empty());
}

TEST(LoopCloser, TheLivePoseIsTheSameWithAndWithoutIt) {
  const Scenario scenario = smallScenario("blackout", 4.0);
  EXPECT_EQ(exactly(LoopFlight(scenario, {}).live()),
            exactly(fly(playbackOf(scenario)).analysis.estimate));
}

TEST(LoopCloser, ACorridorThatRepeatsItselfClosesNoLoop) {
  Scenario scenario = smallScenario("look-alike", 14.0);
  scenario.path = multirotorPath(
      [](double time_s) {
        return Vector3d(Vector3d(1.3 * time_s - 12.0, -6.0, 1.5) + 4.0 * sway(time_s));
      },
      [](double) { return 1.0; });
  const LoopFlight flight(scenario, {"loop.gate=false"});
  const LoopResult careful = flight.close();
  EXPECT_TRUE(careful.loops.empty());
  EXPECT_GE(careful.counts.look_alikes, 3);
  EXPECT_EQ(exactly(careful.corrected), exactly(flight.live()));
}

TEST(LoopCloser, RelocalisesAfterThreeSecondsOfDarknessWithAndWithoutAnImu) {
  Scenario scenario = smallScenario("dark-lap", 15.0);
  scenario.path = [path = figureEight(-1.0)](double time_s) {
    return path(2.0 * std::sin(0.8 * time_s));
  };
  for (CameraBehaviour& camera : scenario.cameras) camera.dark = {{8.5, 11.5}};
  for (const std::vector<std::string>& assignments :
       {std::vector<std::string>{"health.max_coast_s=0.5"},
        {"stages.backend=stereo_vo", "odometry.use_imu=false", "loop.drift_percent=4"}}) {
    const LoopFlight flight(scenario, assignments);
    const LoopResult result = flight.close();
    ASSERT_EQ(std::ranges::count(result.loops, true, &Loop::relocalised), 1) << assignments[0];
    const auto lit = [](Trajectory path) {
      std::erase_if(path, [](const StampedPose& pose) {
        return Interval{8.5, 11.6}.contains(scenarioSeconds(pose.time));
      });
      return path;
    };
    const double live_m = flight.errorM(lit(flight.live()));
    EXPECT_GT(live_m, 0.3) << assignments[0];
    // Stereo odometry alone keeps the scale error of its calibration.
    const bool has_imu = assignments.size() == 1;
    EXPECT_LT(flight.errorM(lit(result.corrected)), has_imu ? 0.05 : 0.075) << assignments[0];
  }
}

TEST(LoopCloser, ARearCameraKnowsWhatAFrontCameraSaw) {
  Scenario scenario = smallScenario("back-to-back", 9.0);
  for (CameraBehaviour& camera : scenario.cameras) camera.rate_hz = 15.0;
  scenario.path = multirotorPath(
      [](double time_s) { return Vector3d(Vector3d(0.0, 0.0, 2.0) + 8.0 * sway(time_s)); },
      [](double time_s) { return kPi * smoothStep((time_s - 2.0) / 4.0); });
  const LoopResult result = LoopFlight(scenario, {}).close();
  ASSERT_FALSE(result.loops.empty());
  EXPECT_NE(result.loops[0].then.camera / 2, result.loops[0].now.camera / 2);
  EXPECT_LT(result.loops[0].correction_m, 0.1);
}

}  // namespace
}  // namespace boresight::test
