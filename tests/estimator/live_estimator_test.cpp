#include "estimator/live_estimator.h"

#include "tests/support/files.h"
#include "tests/support/flights.h"

namespace boresight::test {
namespace {

/// Feeds the log with each camera's images that late against the IMU.
Trajectory flyLive(const Log& log, LiveEstimator& estimator,
                   const std::vector<Nanoseconds>& delays) {
  std::multimap<Nanoseconds, std::function<std::vector<FrameReport>()>> arrivals;
  for (const ImuSample& sample : log.readImu(0, kMaxTime))
    arrivals.emplace(sample.time, [&, sample] { return estimator.pushImu(sample); });
  for (std::size_t camera = 0; camera < delays.size(); ++camera) {
    const std::vector<Nanoseconds>& times = log.index().cameras[camera].times;
    for (std::size_t i = 0; i < times.size(); ++i)
      arrivals.emplace(times[i] + delays[camera], [&, camera, i] {
        return estimator.pushImage(camera, times[i], log.readImage(camera, i));
      });
  }
  arrivals.emplace(kMaxTime, [&] { return estimator.finish(); });
  Trajectory poses;
  for (const auto& [time, push] : arrivals) {
    for (const FrameReport& report : push()) {
      if (report.state) poses.push_back({report.time, report.state->world_from_body});
      EXPECT_TRUE(time == kMaxTime || time - report.time < kSecond / 2);
    }
  }
  return poses;
}

TEST(LiveEstimator, TheOrderOfArrivalChangesNothing) {
  Scenario scenario = smallScenario("demo", 2.0);
  scenario.cameras[3].stopped = {{0.8, 1.4}};
  for (CameraBehaviour& camera : scenario.cameras) camera.rate_hz = 30.0;
  scenario.cameras[2].delay_s = 1.0 / 60.0;
  const std::shared_ptr<const Playback> playback = playbackOf(scenario);
  const std::string expected = exactly(fly(playback).analysis.estimate);
  for (const std::vector<Nanoseconds>& delays :
       {std::vector<Nanoseconds>{0, 150 * kMillisecond, 30 * kMillisecond, 0},
        std::vector<Nanoseconds>(4, -kSecond / 2)}) {
    LiveEstimator estimator(playback->rig(), {});
    EXPECT_EQ(exactly(flyLive(playback->log(), estimator, delays)), expected);
    EXPECT_EQ(estimator.droppedImages(), 0);
  }
}

TEST(LiveEstimator, OneStampFarAheadCostsOnlyItself) {
  const std::shared_ptr<const Playback> playback = playbackOf(smallScenario("mono", 3.0));
  LiveEstimator estimator(playback->rig(), {});
  EXPECT_TRUE(estimator.pushImu({kSimulatedEpoch + 3600 * kSecond}).empty());
  EXPECT_TRUE(
      estimator.pushImage(0, kSimulatedEpoch + 3600 * kSecond, playback->log().readImage(0, 0))
          .empty());
  EXPECT_EQ(exactly(flyLive(playback->log(), estimator, {0})),
            exactly(fly(playback).analysis.estimate));
  EXPECT_EQ(std::pair(estimator.droppedImages(), estimator.droppedImuSamples()),
            (std::pair<std::size_t, std::size_t>(1, 1)));
}

TEST(LiveEstimator, ACameraThatIsTooLateIsLeftOutAndCounted) {
  const std::shared_ptr<const Playback> playback = playbackOf(smallScenario("demo", 1.5));
  LiveEstimator estimator(playback->rig(), {});
  EXPECT_GT(flyLive(playback->log(), estimator, {0, 0, 0, 400 * kMillisecond}).size(), 10);
  EXPECT_GT(estimator.droppedImages(), 20);
  EXPECT_THAT(errorOf([&] { std::ignore = estimator.pushImage(0, 1, Image(4, 4, 8)); }),
              HasSubstr("the image is 4 x 4"));
  EXPECT_THAT(errorOf([&] { std::ignore = estimator.pushImage(4, 1, {}); }),
              HasSubstr("no camera 4"));
}

}  // namespace
}  // namespace boresight::test
