#include "estimator/conditioning/range_filter.h"

#include "tests/support/numeric.h"

namespace boresight::test {
namespace {

TEST(RangeFilter, RejectsSpikesButFollowsAStep) {
  Random random(76);
  RangeFilter filter;
  int used = 0;
  for (int i = 0; i < 200; ++i) {
    const double truth_m = 60.0 + 8.0 * std::sin(0.07 * i) - (i >= 120 ? 15.0 : 0.0);
    const bool spike = i % 25 == 10;
    const RangeFilter::Result result = filter.add(
        i * kSecond / 10, spike ? 0.6 * truth_m : truth_m + 0.1 * random.normal(), Params().range);
    if (i < 120 || i > 124) {
      EXPECT_EQ(result.rejected, spike) << i;
    }
    if (!result.range_m) continue;
    EXPECT_NEAR(*result.range_m, truth_m, 4.0 * result.sigma_m) << i;
    ++used;
  }
  EXPECT_GT(used, 180);
}

}  // namespace
}  // namespace boresight::test
