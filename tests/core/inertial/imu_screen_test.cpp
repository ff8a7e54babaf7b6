#include "core/inertial/imu_screen.h"

#include "io/open/open_log.h"
#include "tests/support/files.h"
#include "tests/support/numeric.h"

namespace boresight::test {
namespace {

constexpr Nanoseconds kScreenPeriod = 5 * kMillisecond;

/// Two seconds of a swaying IMU at 200 Hz.
std::vector<ImuSample> swayingImu() {
  Random random(5);
  std::vector<ImuSample> samples;
  for (int i = 0; i < 400; ++i) {
    const Vector3d sway = Vector3d::Constant(std::sin(0.02 * i));
    const Vector3d gyro = 0.3 * sway + randomVector(random, 3, 0.003);
    samples.push_back(
        {i * kScreenPeriod, gyro, sway - gravityInWorld() + randomVector(random, 3, 0.03)});
  }
  return samples;
}

struct Screening {
  std::vector<ScreenedSample> samples;
  ImuFaults faults;

  explicit Screening(const std::vector<ImuSample>& raw) {
    ImuScreen screen;
    for (const ImuSample& sample : raw) {
      screen.add(sample);
      while (const std::optional<ScreenedSample> next = screen.next()) samples.push_back(*next);
    }
    faults = screen.takeFaults();
  }
  [[nodiscard]] std::ptrdiff_t doubted() const {
    return std::ranges::count_if(samples, [](const ScreenedSample& s) { return s.doubt.any(); });
  }
  /// The error of the velocity along x that the samples add up to, in its stated deviations.
  [[nodiscard]] double normalisedError(const std::vector<ImuSample>& truth) const {
    double error = 0.0;
    double variance = 0.0;
    for (std::size_t i = 0; i < samples.size(); ++i) {
      error += toSeconds(kScreenPeriod) * (samples[i].sample.accel.x() - truth[i].accel.x());
      variance += toSeconds(kScreenPeriod) * samples[i].doubt.accel.x();
    }
    return std::abs(error) / std::sqrt(variance);
  }
};

TEST(ImuScreen, PassesAHealthySensorUntouched) {
  const std::vector<ImuSample> raw = swayingImu();
  const Screening screened(raw);
  ASSERT_EQ(screened.samples.size(), raw.size());
  EXPECT_EQ(screened.doubted(), 0);
  EXPECT_EQ(screened.samples[200].sample.accel, raw[200].accel);
}

TEST(ImuScreen, KnowsTheEndOfAUsualRangeFromOneSampleOfAnImpact) {
  for (const double peak_g : {15.0, 16.0}) {
    std::vector<ImuSample> raw = swayingImu();
    raw[199].accel.x() = raw[201].accel.x() = -9.0 * kGravity;
    raw[200].accel.x() = peak_g * kGravity;
    const Screening screened(raw);
    EXPECT_EQ(screened.faults.accel.clipped_at > 0.0, peak_g == 16.0);
    EXPECT_EQ(screened.samples[200].sample.accel, raw[200].accel);
  }
}

TEST(ImuScreen, LeavesOutASpikeButKeepsAnImpact) {
  const std::vector<ImuSample> truth = swayingImu();
  std::vector<ImuSample> raw = truth;
  raw[100].accel.x() = 150.0;
  for (int i = 0; i < 12; ++i)
    raw[200 + i].accel.x() += 90.0 * std::cos(1.3 * i) * std::exp(-0.3 * i);
  const Screening screened(raw);
  EXPECT_NEAR(screened.faults.accel.spike, 149.0, 0.5);
  EXPECT_NEAR(screened.samples[100].sample.accel.x(), truth[100].accel.x(), 0.1);
  EXPECT_EQ(screened.doubted(), 1);
  EXPECT_EQ(screened.samples[200].sample.accel, raw[200].accel);
}

TEST(ImuScreen, ClippedFrozenAndZeroSpansAreMissingWithinTheirDoubt) {
  const std::vector<ImuSample> truth = swayingImu();
  for (const int fault : {0, 1, 2}) {
    std::vector<ImuSample> raw = truth;
    for (ImuSample& sample : std::span(raw).subspan(150, 50)) {
      if (fault == 0) sample.accel.x() = 156.9;
      if (fault == 1) sample = {sample.time, truth[150].gyro, truth[150].accel};
      if (fault == 2) sample = {sample.time};
    }
    const Screening screened(raw);
    EXPECT_EQ(screened.faults.accel.clipped_at, fault == 0 ? 156.9 : 0.0);
    EXPECT_EQ(screened.faults.accel.frozen, fault > 0);
    EXPECT_EQ(screened.faults.accel.spike, 0.0);
    EXPECT_NEAR(static_cast<double>(screened.doubted()), 48.0, 3.0) << fault;
    EXPECT_LT(screened.normalisedError(truth), 1.0) << fault;
    EXPECT_NEAR(screened.samples[190].sample.accel.z(), kGravity, 1.0) << fault;
  }
}

TEST(ImuScreen, ASensorThatIsResampledOrHasNoNoiseIsNotFrozen) {
  std::vector<ImuSample> held = swayingImu();
  for (std::size_t i = 0; i < held.size(); ++i) held[i].accel = held[i - i % 6].accel;
  EXPECT_EQ(Screening(held).doubted(), 0);
  for (ImuSample& sample : held) sample = {sample.time, Vector3d::Zero(), -gravityInWorld()};
  EXPECT_EQ(Screening(held).doubted(), 0);
}

TEST(ImuScreen, KeepsTheImpactsAndManoeuvresOfRealFlights) {
  SKIP_WITHOUT_REAL_DATA();
  for (const char* name : {"formats/ulog/quad_20ms_ekf_failure.ulg",
                           "formats/ulog/quad_6ms_rangefinder_motor_failure.ulg"}) {
    const std::vector<ImuSample> raw = openLog(realData(name))->readImu(-kMaxTime, kMaxTime);
    ASSERT_GT(raw.size(), 300);
    EXPECT_EQ(Screening(raw).doubted(), 0) << name;
  }
}

}  // namespace
}  // namespace boresight::test
