#include "tests/support/files.h"
#include "tests/support/flights.h"
#include "workbench/analysis/analysis.h"
#include "workbench/analysis/flight_plots.h"

namespace boresight::test {
namespace {

TEST(Runner, WarnsOfBurstsWhileTheyAreNotEvenedOut) {
  Params params;
  Runner runner(withImu(smallScenario("mono", 1.0),
                        [](ImuSample& sample, double) {
                          sample.time = inBursts(sample.time);
                          return true;
                        }),
                params, EstimatorMode::kOdometry);
  runner.setParams(params);
  ASSERT_EQ(runner.misfits().size(), 1);
  EXPECT_THAT(runner.misfits()[0].text(), HasSubstr("switch prefilter.even_stamps on"));
  params.prefilter.even_stamps = true;
  runner.setParams(params);
  EXPECT_TRUE(runner.misfits().empty());
}

TEST(Runner, WarnsWhenMostFramesHaveNoPose) {
  const auto notices = [](double blank_s) {
    Runner runner(withFaults(smallScenario("blackout", 5.5),
                             {.image =
                                  [blank_s](Image& image, std::size_t, double time_s) {
                                    if (time_s < blank_s) std::ranges::fill(image.pixels, 0);
                                  }}),
                  {}, EstimatorMode::kOdometry);
    while (!runner.finished()) runner.step({});
    return runner.notices();
  };
  EXPECT_TRUE(notices(0.0).empty());
  EXPECT_EQ(notices(3.0).at(0).kind, "few_poses");
}

TEST(Runner, AGapInTheImuShowsInThePlotOfItsIntervals) {
  const auto playback = withImu(smallScenario("mono", 1.0), [](ImuSample&, double time_s) {
    return time_s < 0.501 || time_s > 0.539;
  });
  const Flight flight = fly(playback);
  const std::vector<FrameDigest> digests(flight.reports.begin(), flight.reports.end());
  Analysis analysis = flight.analysis;
  analysis.plots = flightPlots(*playback, digests, analysis);
  const std::vector<double> intervals_ms = analysis.findPlot("imu_interval")->series.at(0).values;
  EXPECT_NEAR(std::ranges::max(intervals_ms), 40.0, 0.1);
  EXPECT_NEAR(intervals_ms.back(), 5.0, 0.1);
}

}  // namespace
}  // namespace boresight::test
