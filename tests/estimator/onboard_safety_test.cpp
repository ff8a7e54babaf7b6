#include "estimator/filter/output_filter.h"
#include "estimator/live_estimator.h"
#include "tests/support/files.h"
#include "tests/support/flights.h"

namespace boresight::test {
namespace {

/// A stereo flight through LiveEstimator and OutputFilter, as a program on board has them.
class Onboard {
 public:
  struct Output {
    double time_s;
    std::optional<NavState> state;
    OutputStatus status;
  };

  explicit Onboard(const Params& params = {}) : Onboard(smallScenario("blackout", 5.9), params) {}

  /// Feeds that part of the flight, with `clock` added to every stamp.
  void feed(double from_s, double to_s, Nanoseconds clock = 0, bool with_images = true) {
    const std::vector<Nanoseconds>& times = log_->index().cameras[0].times;
    for (ImuSample sample : log_->readImu(kSimulatedEpoch + fromSeconds(from_s),
                                          kSimulatedEpoch + fromSeconds(to_s))) {
      const Nanoseconds time = std::exchange(sample.time, sample.time + clock);
      take(estimator.pushImu(sample));
      const std::optional<NavState> state = filter_.addImu(sample);
      outputs.push_back({scenarioSeconds(time), state, filter_.status()});
      const auto image = std::ranges::find(times, time);
      for (std::size_t camera = 0; camera < 2 && with_images && image != times.end(); ++camera)
        take(estimator.pushImage(camera, sample.time,
                                 log_->readImage(camera, image - times.begin())));
    }
  }
  [[nodiscard]] const Output& at(double time_s) const {
    return *std::ranges::lower_bound(outputs, time_s, {}, &Output::time_s);
  }

  LiveEstimator estimator;
  std::vector<FrameReport> reports;
  std::vector<Output> outputs;

 private:
  Onboard(const Scenario& scenario, const Params& params)
      : estimator(scenario.rig, params), log_(simulate(scenario)), filter_(scenario.rig, params) {}

  void take(const std::vector<FrameReport>& more) {
    for (const FrameReport& report : more) filter_.correct(reports.emplace_back(report));
  }

  std::shared_ptr<const Log> log_;
  OutputFilter filter_;
};

TEST(OnboardSafety, TheOutputAgesAndEndsWhenAllCamerasStop) {
  Params params;
  params.health.max_coast_s = 1.0;
  Onboard onboard(params);
  onboard.feed(0.0, 2.0);
  onboard.feed(2.0, 3.3, 0, false);
  onboard.feed(3.3, 5.9);
  const OutputStatus& flying = onboard.at(1.9).status;
  const OutputStatus& blind = onboard.at(2.8).status;
  EXPECT_EQ(flying.health, OutputHealth::kTracking);
  EXPECT_LT(flying.age_s, 0.1);
  EXPECT_EQ(blind.health, OutputHealth::kCoasting);
  EXPECT_NEAR(blind.age_s, 0.85, 0.01);
  EXPECT_GT(blind.covariance(3, 3), 1.5 * flying.covariance(3, 3));
  EXPECT_FALSE(onboard.at(3.0).state);
  EXPECT_EQ(onboard.at(3.0).status.health, OutputHealth::kNoState);
  EXPECT_TRUE(onboard.outputs.back().state);
  EXPECT_EQ(onboard.outputs.back().status.resets, 1);
}

TEST(OnboardSafety, RecoversFromAStepOfTheClockAndCountsIt) {
  for (const Nanoseconds step : {-kSecond / 2, -3600 * kSecond, 3600 * kSecond}) {
    Onboard onboard;
    onboard.feed(0.0, 2.0);
    const Vector3d before = onboard.reports.back().state.value().world_from_body.translation;
    onboard.feed(2.0, 4.0, step);
    const FrameReport& last = onboard.reports.back();
    EXPECT_EQ(last.status, Status::kTracking) << step;
    EXPECT_NEAR(scenarioSeconds(last.time - step), 3.95, 0.06);
    EXPECT_EQ(last.resets, 1);
    EXPECT_LT((last.state.value().world_from_body.translation - before).norm(), 3.0);
    EXPECT_EQ(onboard.estimator.clockSteps(), 1);
    EXPECT_TRUE(onboard.outputs.back().state) << step;
    EXPECT_EQ(onboard.outputs.back().status.resets, 1);
  }
}

TEST(OnboardSafety, TwoStampsFarAheadCostOnlyThemselves) {
  Onboard onboard;
  onboard.feed(0.0, 2.001);
  onboard.feed(2.001, 2.011, 3600 * kSecond);
  onboard.feed(2.011, 3.0);
  EXPECT_GE(onboard.estimator.droppedImuSamples(), 2);
  EXPECT_EQ(onboard.reports.back().status, Status::kTracking);
  EXPECT_NEAR(scenarioSeconds(onboard.reports.back().time), 2.95, 0.06);
  EXPECT_EQ(onboard.reports.back().resets, 0);
  EXPECT_EQ(onboard.outputs.back().status.health, OutputHealth::kTracking);
}

TEST(OnboardSafety, ParametersChangeInFlight) {
  Onboard onboard;
  onboard.feed(0.0, 2.0);
  Params params;
  params.health.max_speed_m_s = 0.01;
  onboard.estimator.setParams(params);
  onboard.feed(2.0, 2.2);
  EXPECT_EQ(std::ranges::count(onboard.reports, Status::kDiverged, &FrameReport::status), 1);
}

}  // namespace
}  // namespace boresight::test
