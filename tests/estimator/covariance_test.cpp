#include "bench/nees.h"
#include "tests/support/files.h"
#include "tests/support/flights.h"

namespace boresight::test {
namespace {

TEST(PoseCovariance, MatchesTheErrorsOfManyFlightsWithTheAssumedFaults) {
  constexpr std::size_t kFlights = 20;
  std::vector<Eigen::Array2d> nees(kFlights);
  Executor(0).forEach(kFlights, [&](std::size_t flight) {
    Scenario scenario = smallScenario(flight % 2 == 0 ? "mono" : "stereo", 8.0);
    scenario.seed = flight + 1;
    Params params;
    bench::simulateAssumedFaults(scenario, params);
    nees[flight] = bench::meanNees(scenario, params);
  });
  Eigen::Array2d mean = Eigen::Array2d::Zero();
  for (const Eigen::Array2d& one : nees) mean += one / kFlights;
  // A flight's errors last, so it counts as one draw. The mean of 20 is then a chi-square with 60
  // degrees of freedom over 20, whose 2.5% and 97.5% points are 2.02 and 4.17. The smoother also
  // allows for faults that are not simulated here, so its variances may be up to twice too large.
  for (const double value : mean)
    EXPECT_THAT(value, AllOf(::testing::Gt(2.02 / 2), ::testing::Lt(4.17)));
}

}  // namespace
}  // namespace boresight::test
