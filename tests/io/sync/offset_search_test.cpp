#include "io/sync/offset_search.h"

#include <gmock/gmock.h>

#include "core/base/random.h"

namespace boresight::test {
namespace {

Vector3d swayRate(Nanoseconds time) {
  const double t = toSeconds(time);
  return {std::sin(1.3 * t + 0.05 * t * t), 0.7 * std::sin(2.9 * t), 0.5 * std::cos(0.7 * t * t)};
}

/// A gyroscope with those axes and unit, to whose stamps `offset` must be added.
MeanRates swayingGyro(Nanoseconds from, Nanoseconds to, Nanoseconds offset, const Matrix3d& axes) {
  std::vector<ImuSample> samples;
  for (Nanoseconds time = from; time < to; time += 5 * kMillisecond)
    samples.push_back({time - offset, axes * swayRate(time), Vector3d::Zero()});
  return MeanRates(samples);
}

TEST(OffsetSearch, FindsAnOffsetWhateverTheAxesAndTheUnit) {
  constexpr Nanoseconds kStep = 5 * kMillisecond;
  const MeanRates gyro = swayingGyro(0, 12 * kSecond, 0, Matrix3d::Identity());
  Random random(3);
  for (int trial = 0; trial < 5; ++trial) {
    const Nanoseconds offset = fromSeconds(random.uniform(-0.8, 0.8));
    const Matrix3d axes =
        57.3 * expRotation(Vector3d(random.normal(), random.normal(), 1.0)).toRotationMatrix();
    std::vector<CameraTurn> turns;
    for (Nanoseconds time = 2 * kSecond; time < 10 * kSecond; time += 10 * kStep)
      turns.push_back(
          {time - offset, time + 10 * kStep - offset, axes * swayRate(time + 5 * kStep)});
    const MeanRates other = swayingGyro(3 * kSecond, 11 * kSecond, offset, axes);
    for (const OffsetCurve& curve : {correlateRates(turns, gyro, {-kSecond, kSecond, kStep}),
                                     correlateRates(gyro, other, 10 * kStep, kStep, 2 * kSecond)})
      EXPECT_LE(std::abs(highestPeaks(curve, {}).at(0) - offset), kStep);
  }
}

TEST(OffsetSearch, ARigAtRestHasNoPeak) {
  const MeanRates still = swayingGyro(0, 5 * kSecond, 0, Matrix3d::Zero());
  EXPECT_THAT(highestPeaks(correlateRates(still, still, kSecond / 20, kSecond / 100, kSecond), {}),
              ::testing::IsEmpty());
}

TEST(OffsetSearch, APeaksFlanksAreNoPeaksAndTheBestFitNeedNotBeTheHighest) {
  const OffsetCurve curve{{0, 0.5}, {10, 0.9}, {20, 0.8}, {30, NAN}, {40, 0.6}, {60, 0.1}};
  const PeakChoice choice{.count = 5, .separation = 15, .threshold = 0.2};
  EXPECT_THAT(highestPeaks(curve, choice), ::testing::ElementsAre(10, 40));
  EXPECT_THAT(fitPeaks(
                  curve, choice, [](Nanoseconds peak) { return 100 - peak; }, std::identity()),
              ::testing::ElementsAre(60, 90));
}

}  // namespace
}  // namespace boresight::test
