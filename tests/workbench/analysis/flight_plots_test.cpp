#include "workbench/analysis/flight_plots.h"

#include "tests/support/files.h"
#include "tests/support/flights.h"
#include "workbench/replay/flight_run.h"

namespace boresight::test {
namespace {

TEST(FlightPlots, ARunThatIsScoredAnewGetsTheErrorsThatARunWithThatReferenceHas) {
  const std::shared_ptr<const Playback> playback = playbackOf(smallScenario("stereo", 5.0));
  const Reference truth{ReferenceKind::kTruth, playback->readGroundTruth()};
  const auto run = [&](const Reference& reference) {
    return analyseWholeFlight(playback, {}, EstimatorMode::kOdometry, reference,
                              [](const std::string&, double) {});
  };
  Analysis anew = run({});
  ASSERT_EQ(anew.findPlot("error"), nullptr);
  scoreAnew(*playback, truth, anew);
  const std::vector<double> expected = run(truth).findPlot("error")->series.at(0).values;
  for (std::size_t i = expected.size() / 2; i + 1 < expected.size(); ++i)
    EXPECT_NEAR(anew.findPlot("error")->series.at(0).values.at(i), expected[i], 1e-4) << i;
}

}  // namespace
}  // namespace boresight::test
