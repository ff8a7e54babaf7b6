#include "core/inertial/imu_clock.h"

#include <gtest/gtest.h>

#include "estimator/conditioning/imu_feed.h"

namespace boresight::test {
namespace {

constexpr Nanoseconds kTruePeriod = 5050000;

/// Four samples arrive together, 0.1 ms apart. Their mean delay is one and a half periods and 0.15
/// ms.
Nanoseconds arrivalOf(Nanoseconds sample) {
  return (sample / 4 * 4 + 3) * kTruePeriod + sample % 4 * 100000;
}
constexpr Nanoseconds kMeanDelay = 3 * kTruePeriod / 2 + 150000;

TEST(ImuClock, EvensOutBurstsDespiteAWrongRateAndADropout) {
  ImuClock clock(200.0);
  Nanoseconds last = -1;
  for (Nanoseconds i = 0; i < 3000; ++i) {
    if (i >= 1600 && i < 1700) continue;
    const Nanoseconds time = clock.even(arrivalOf(i));
    ASSERT_GT(time, last);
    last = time;
    if (i < 600 || (i >= 1700 && i < 1800)) continue;
    ASSERT_NEAR(toSeconds(time - i * kTruePeriod), toSeconds(kMeanDelay), 3e-4) << i;
  }
}

TEST(ImuClock, GivesTheEstimatorTheSignalAsItWasMeasured) {
  const auto worst_error = [](bool even_stamps) {
    Params params;
    params.imu.screen = false;
    params.prefilter.even_stamps = even_stamps;
    Imu imu;
    imu.rate_hz = 200.0;
    ImuFeed feed(imu, params);
    // A rate that equals the time shows by how much each sample is misplaced.
    for (Nanoseconds i = 0; i < 1000; ++i)
      feed.add({arrivalOf(i), Vector3d::Constant(toSeconds(i * kTruePeriod + kMeanDelay))});
    feed.flush();
    double worst = 0.0;
    for (Nanoseconds time = 4 * kSecond; time < 4 * kSecond + kSecond / 10; time += kMillisecond)
      worst = std::max(worst, std::abs(feed.conditioned().steps(time, time + 1000)[0].gyro.x() -
                                       toSeconds(time)));
    return worst;
  };
  EXPECT_LT(worst_error(true), 3e-4);
  EXPECT_GT(worst_error(false), 3e-3);
}

}  // namespace
}  // namespace boresight::test
