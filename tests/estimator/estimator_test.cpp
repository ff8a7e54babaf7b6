#include "core/base/statistics.h"
#include "io/open/open_log.h"
#include "tests/support/files.h"
#include "tests/support/flights.h"
#include "workbench/metrics/metrics.h"

namespace boresight::test {
namespace {

double startSeconds(const Flight& flight) {
  return toSeconds(flight.analysis.estimate.at(0).time - flight.reports.front().time);
}

/// The longest move from one pose to the next.
double longestStep(const Trajectory& path) {
  double longest = 0.0;
  for (std::size_t i = 1; i < path.size(); ++i)
    longest = std::max(
        longest,
        (path[i].world_from_body.translation - path[i - 1].world_from_body.translation).norm());
  return longest;
}

TEST(Estimator, OneCameraStartsInFlightWithinTwoSeconds) {
  for (const double phase_s : {0.0, 3.3, 7.1, 12.0}) {
    Scenario scenario = smallScenario("mono", 4.0);
    scenario.path = [phase_s, path = scenario.path](double time_s) {
      return path(time_s + phase_s);
    };
    scenario.gyro_bias_rad_s = 0.05;
    const Flight flight = fly(playbackOf(scenario));
    EXPECT_LE(startSeconds(flight), 2.0);
    EXPECT_LT(flight.ate_m, 0.04) << phase_s;
    EXPECT_NEAR(flight.scale, 1.0, 0.04) << phase_s;
  }
}

TEST(Estimator, OneCameraHoldsStillAndThenTakesOff) {
  Scenario scenario = smallScenario("mono", 14.0);
  scenario.path = figureEight(7.0);
  const Flight flight = fly(playbackOf(scenario));
  EXPECT_LE(startSeconds(flight), 0.6);
  const Event rest = flight.events(EventKind::kAtRest).at(0);
  EXPECT_NEAR(rest.end_s, 7.3, 0.4);
  EXPECT_LT(flight.reports.at(100).flow.px, flight.reports.at(100).flow.rest_px);
  EXPECT_GT(flight.reports.at(200).flow.px, flight.reports.at(200).flow.rest_px);
  for (const StampedPose& pose : std::span(flight.analysis.estimate).first(120))
    EXPECT_LT(pose.world_from_body.translation.norm(), 0.005);
  EXPECT_LT(flight.ate_m, 0.03);
}

TEST(Estimator, ItsPositionsDeviationIsOfTheSizeOfItsError) {
  const Scenario scenario = smallScenario("stereo", 8.0);
  const Flight flight = fly(playbackOf(scenario));
  const auto pairs = pairByTime(flight.analysis.estimate, playbackOf(scenario)->readGroundTruth());
  const double drift_m = evaluate(pairs, Alignment::kYaw).ate_m.max;
  const double sigma_m = flight.reports.back().positionSigmaM();
  EXPECT_GT(sigma_m, 0.25 * drift_m);
  EXPECT_LT(sigma_m, 4.0 * drift_m);
}

TEST(Estimator, TheCovarianceCountsFromWhereTheStartBegan) {
  const Flight flight = fly(playbackOf(smallScenario("mono", 4.0)));
  EXPECT_GT(startSeconds(flight), 1.0);
  ASSERT_TRUE(flight.reports.back().covariance);
  for (const FrameReport& report : flight.reports)
    EXPECT_TRUE(!report.covariance || report.started_from == flight.reports.front().time);
}

TEST(Estimator, CoastsThroughBlankFrames) {
  const Flight flight = fly(playbackOf(smallScenario("blackout", 11.0)));
  const Event coast = flight.events(EventKind::kCoasting).at(0);
  EXPECT_NEAR(coast.start_s, 6.1, 0.15);
  EXPECT_NEAR(coast.end_s, 8.1, 0.25);
  EXPECT_TRUE(flight.events(EventKind::kRestart).empty());
  EXPECT_GE(flight.analysis.estimate.size(), 200);
  EXPECT_LT(flight.ate_m, 0.04);
}

TEST(Estimator, GivesUpAfterALongCoastAndKeepsItsWorld) {
  const Scenario scenario = smallScenario("blackout", 11.0);
  Params params;
  params.health.max_coast_s = 1.0;
  const Flight flight = fly(playbackOf(scenario), params);
  EXPECT_THAT(flight.events(EventKind::kRestart).at(0).message, HasSubstr("no features for"));
  EXPECT_EQ(flight.reports.back().status, Status::kTracking);
  EXPECT_LT(longestStep(flight.analysis.estimate), 2.5);
  const auto pairs = pairByTime(flight.analysis.estimate, playbackOf(scenario)->readGroundTruth());
  EXPECT_LT(evaluate(pairs, Alignment::kOrigin).ate_deg.max, 3.5);
}

TEST(Estimator, SaysSoAndRestartsAfterAShock) {
  const Flight flight =
      fly(withImu(smallScenario("blackout", 5.9), [](ImuSample& sample, double time_s) {
        if (time_s > 2.0 && time_s < 2.03) sample.accel.y() += 400.0;
        return true;
      }));
  ASSERT_EQ(flight.events(EventKind::kRestart).size(), 1);
  EXPECT_NEAR(flight.events(EventKind::kRestart)[0].start_s, 2.4, 0.4);
  EXPECT_EQ(flight.reports.back().status, Status::kTracking);
  for (const StampedPose& pose : flight.analysis.estimate)
    ASSERT_TRUE(pose.world_from_body.matrix().allFinite());
}

TEST(Estimator, FliesThroughAnImuDropout) {
  const Flight flight = fly(withImu(smallScenario("blackout", 5.0), [](ImuSample&, double time_s) {
    return time_s < 2.0 || time_s > 2.6;
  }));
  EXPECT_NEAR(flight.events(EventKind::kImuGap).at(0).start_s, 2.0, 0.1);
  EXPECT_TRUE(flight.events(EventKind::kRestart).empty());
  EXPECT_LT(flight.ate_m, 0.02);
}

TEST(Estimator, DoesNotStartOnAGyroscopeInDegrees) {
  const Flight flight = fly(withImu(smallScenario("blackout", 3.0), [](ImuSample& sample, double) {
    sample.gyro /= kDegree;
    return true;
  }));
  EXPECT_TRUE(flight.analysis.estimate.empty());
  EXPECT_THAT(flight.reports.back().reason, HasSubstr("while the gyroscope read"));
}

TEST(Estimator, TakesSkewOffsetsAndSixteenBitsInItsStride) {
  Scenario scenario = smallScenario("blackout", 5.0);
  scenario.cameras[1].delay_s = 0.008;
  scenario.cameras[1].bit_depth = 16;
  scenario.rig.cameras[0].time_offset = -30 * kMillisecond;
  const Flight flight = fly(playbackOf(scenario));
  EXPECT_LT(flight.ate_m, 0.02);
  EXPECT_GT(flight.analysis.cameras[1].count(TrackFate::kMatched), 200);
}

TEST(Estimator, FliesAsManyOverlappingCamerasAsARigMayHave) {
  Scenario scenario = smallScenario("stereo", 2.5);
  Rig row = scenario.rig;
  row.overlaps.reset();
  row.cameras.assign(kMostCameras, scenario.rig.cameras[0]);
  for (std::size_t i = 1; i < row.cameras.size(); ++i) {
    row.cameras[i].name = "cam" + std::to_string(i);
    row.cameras[i].body_from_camera.translation.y() -= 0.02 * static_cast<double>(i);
  }
  scenario.setRig(row);
  const Flight flight = fly(playbackOf(scenario));
  EXPECT_GT(flight.analysis.estimate.size(), 15);
  EXPECT_LT(flight.ate_m, 0.02);
}

TEST(Estimator, GivesTheSameBitsOnAnyThreadsAndFromACheckpoint) {
  const auto playback = playbackOf(smallScenario("blackout", 4.0));
  const Trajectory alone = fly(playback).analysis.estimate;
  EXPECT_EQ(exactly(fly(playback, {}, EstimatorMode::kOdometry, 2).analysis.estimate),
            exactly(alone));

  Runner runner(playback, {}, EstimatorMode::kOdometry);
  Analysis hopping;
  while (!runner.finished()) {
    Runner copy = runner.checkpoint();
    runner.step({});  // Must not reach the copy.
    hopping.add(*playback, copy.step({}));
    runner = copy;
  }
  EXPECT_EQ(exactly(hopping.estimate), exactly(alone));
}

TEST(Estimator, AReportInAnothersMemoryHoldsNothingOfIt) {
  const Scenario scenario = smallScenario("stereo", 2.0);
  FrameReport old = fly(playbackOf(scenario)).reports.back();
  ASSERT_FALSE(old.landmarks.empty() || old.output.empty() || old.cameras[1].tracks.empty());
  const TrackReport* const memory = old.cameras[1].tracks.data();
  const Camera& camera = scenario.rig.cameras[0];
  const FrameReport report =
      Estimator(scenario.rig, {})
          .addFrame({{5, std::make_shared<Image>(camera.width, camera.height, 8)}, {}}, {},
                    std::move(old));
  EXPECT_EQ(report.cameras[1].tracks.data(), memory);
  EXPECT_FALSE(report.state || report.covariance || report.cameras[1].has_image);
  EXPECT_TRUE(report.landmarks.empty() && report.output.empty());
  EXPECT_TRUE(report.cameras[0].tracks.empty() && report.cameras[1].tracks.empty());
}

TEST(StageTimer, SharesALapOutAsItsJobsSpentIt) {
  double now_ms = 0.0;
  const Resources resources{Executor(1), [&] { return now_ms; }};
  StageTimes times;
  StageTimer timer(resources, times);
  now_ms += 4.0;  // Before the jobs, and so none's own.
  timer.share(2, [&](std::size_t job, StageTimer& own) {
    now_ms += job == 0 ? 1.0 : 3.0;
    own.lap(job == 0 ? Stage::kPyramid : Stage::kTracking);
  });
  EXPECT_THAT(times.ms, ::testing::ElementsAre(2, 6, 0, 0, 0, 0, 0, 0));
}

TEST(Estimator, RefusesFramesAndRigsThatDoNotFit) {
  Rig rig = smallScenario("mono", 1.0).rig;
  Estimator estimator(rig, {});
  const auto image = std::make_shared<Image>(rig.cameras[0].width, rig.cameras[0].height, 8);
  EXPECT_THAT(estimator.addFrame({{5, image}}).reason, HasSubstr("no IMU samples"));
  EXPECT_THAT(errorOf([&] { estimator.addFrame({{5, image}}); }), HasSubstr("not later"));
  EXPECT_THAT(errorOf([&] { estimator.addFrame({{6, std::make_shared<Image>(32, 32, 8)}}); }),
              HasSubstr("32 x 32"));
  EXPECT_THAT(errorOf([&] { estimator.addFrame({}); }), HasSubstr("0 entries"));
  rig.imu.reset();
  EXPECT_THAT(errorOf([&] { estimator = Estimator(rig, {}); }), HasSubstr("noise is not known"));
}

TEST(Estimator, FliesTheRealClips) {
  SKIP_WITHOUT_REAL_DATA();
  for (const auto& [name, limit_m] :
       {std::pair("logs/euroc-mh01-stereo", 0.015), {"logs/euroc-mh05-mono", 0.15}}) {
    const Flight flight =
        fly(std::make_shared<const Playback>(openLog(realData(name)), std::nullopt));
    EXPECT_LE(startSeconds(flight), 2.0) << name;
    EXPECT_LT(flight.ate_m, limit_m) << name;
  }
}

}  // namespace
}  // namespace boresight::test
