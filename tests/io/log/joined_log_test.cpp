#include "io/log/joined_log.h"

#include "core/base/random.h"
#include "io/log/stream_choice.h"
#include "io/open/open_log.h"
#include "io/sync/gyro_clock_fit.h"
#include "tests/support/files.h"
#include "tests/support/flights.h"
#include "tests/support/recordings.h"

namespace boresight::test {
namespace {

const Quaterniond kCompanionFromAutopilot = expRotation({2.0, -0.5, 1.0});

/// Seeded sines of up to 1.5 Hz, with each gyroscope's own vibration, noise and bias.
std::vector<ImuSample> gyroscope(std::uint64_t flight, double from_s, double to_s, double rate_hz,
                                 const ClockMap& clock, const Quaterniond& mounting) {
  Random noise(flight, static_cast<std::uint64_t>(rate_hz));
  std::vector<ImuSample> samples;
  for (int i = 0; from_s + i / rate_hz < to_s; ++i) {
    const double t = from_s + i / rate_hz;
    Random waves(flight);
    Vector3d rate = Vector3d::Zero();
    for (int wave = 0; wave < 12; ++wave) {
      const double frequency = waves.uniform(0.3, 9.0);
      rate[wave % 3] += 0.2 * std::sin(frequency * t + waves.uniform(0.0, 6.0));
    }
    rate = mounting.conjugate() * rate;
    for (double& axis : rate)
      axis += 0.02 + 0.01 * noise.normal() + 0.3 * std::sin(1.9 * rate_hz * t);
    samples.push_back({clock.toFirst(fromSeconds(t)), rate, {0.0, 0.0, 9.81}});
  }
  return samples;
}

TEST(ClockFit, FindsOffsetDriftAndMountingWithNoGuess) {
  const ClockMap companion{kRecordingStart, 0, 60e-6};
  const std::vector<ImuSample> first =
      gyroscope(1, 130.0, 330.0, 200.0, companion, Quaterniond::Identity());
  std::vector<ImuSample> second = gyroscope(1, 20.0, 300.0, 250.0, {}, kCompanionFromAutopilot);
  std::erase_if(second, [](const ImuSample& sample) { return sample.time / kSecond == 200; });
  const ClockFit fit = fitClocks(first, second, {});
  for (const Nanoseconds time : {130 * kSecond, 300 * kSecond})
    EXPECT_LT(std::abs(fit.map.toFirst(time) - companion.toFirst(time)), kMillisecond / 2);
  EXPECT_LT(fit.first_from_second.angularDistance(kCompanionFromAutopilot), 0.3 * kDegree);
  EXPECT_LT(fit.deviation_s, 5e-4);
  EXPECT_TRUE(fit.steady);
}

TEST(ClockFit, AClockThatWasSetDuringTheFlightIsNoDrift) {
  const std::vector<ImuSample> second =
      gyroscope(1, 0.0, 100.0, 250.0, {}, kCompanionFromAutopilot);
  for (const Nanoseconds step : {15 * kMillisecond, 100 * kMillisecond}) {
    std::vector<ImuSample> first = gyroscope(1, 10.0, 90.0, 200.0, {}, Quaterniond::Identity());
    for (ImuSample& sample : first) sample.time += sample.time > 65 * kSecond ? step : 0;
    EXPECT_FALSE(fitClocks(first, second, {}).steady) << step;
  }
}

TEST(ClockFit, RefusesWhatDoesNotDecideIt) {
  const auto refusal = [](const std::vector<ImuSample>& a, const std::vector<ImuSample>& b) {
    return errorOf([&] { std::ignore = fitClocks(a, b, {"second"}); });
  };
  const std::vector<ImuSample> flight = gyroscope(1, 0.0, 60.0, 200.0, {}, kCompanionFromAutopilot);
  for (std::uint64_t other = 2; other < 8; ++other)
    EXPECT_THAT(refusal(flight, gyroscope(other, 0.0, 60.0, 250.0, {}, kCompanionFromAutopilot)),
                HasSubstr("at no offset"));
  std::vector<ImuSample> changed = flight;
  for (ImuSample& sample : changed) sample.gyro.setZero();
  EXPECT_THAT(refusal(changed, changed), HasSubstr("at no offset"));
  for (ImuSample& sample : changed)
    sample.gyro = {std::sin(toSeconds(sample.time)), std::cos(2.0 * toSeconds(sample.time)), 0.0};
  EXPECT_THAT(refusal(changed, {changed.begin(), changed.begin() + 4000}),
              HasSubstr("repeats itself"));
}

TEST(JoinedLog, TheAutopilotsStreamsComeOntoTheBagsClock) {
  Scratch scratch;
  const std::shared_ptr<const Log> flight = simulate(smallScenario("mono", 20.0));
  constexpr Nanoseconds kBoot = kSimulatedEpoch - 77'123'456'000;
  std::vector<ImuSample> autopilot = flight->readImu(0, kMaxTime);
  for (ImuSample& sample : autopilot)
    sample = {sample.time - kBoot, kCompanionFromAutopilot.conjugate() * sample.gyro, sample.accel};
  const std::shared_ptr<const Log> ulog = openLog(scratch.write("flight.ulg", ulogOf(autopilot)));
  for (const std::shared_ptr<const Log>& log : {joinLogs(flight, ulog), joinLogs(ulog, flight)}) {
    EXPECT_LT(std::abs(log->index().joined.at(0).offset - kBoot), 20'000);
    const Stream& barometer = *log->index().find(StreamKind::kBarometer);
    EXPECT_LT(std::abs(barometer.first - flight->index().find(StreamKind::kImu)->first), 50'000);
    EXPECT_EQ(log->readStream(barometer, -kMaxTime, kMaxTime).pressures.size(), barometer.count);
    EXPECT_EQ(log->readStream(barometer, barometer.first + 1, barometer.last).pressures.size(),
              barometer.count - 2);
    EXPECT_EQ(log->readImage(0, 3), flight->readImage(0, 3));
    // The attitude is always that of the IMU in use.
    const auto attitude = [](const Log& of) {
      return of.read(StreamKind::kAttitude, 0, kMaxTime).attitudes.at(0).world_from_imu;
    };
    EXPECT_LT((attitude(*log) * kCompanionFromAutopilot).angularDistance(attitude(*ulog)), 1e-3);
    EXPECT_LT(attitude(*chooseStreams(log, std::vector<std::string>{"sensor_combined"}))
                  .angularDistance(attitude(*ulog)),
              1e-9);
  }
}

TEST(JoinedLog, WithoutASecondGyroscopeItTakesTheTimeOfDayOrRefuses) {
  SKIP_WITHOUT_REAL_DATA();
  const Scratch scratch;
  const std::shared_ptr<const Log> ulog =
      openLog(realData("formats/ulog/quad_20ms_ekf_failure.ulg"));
  const auto pictures = [&](Nanoseconds time) {
    writeRos1Bag(scratch / "camera.bag",
                 {rawImage(Serialisation::kRos1, "/cam", time, "mono8", {1, 1, 1}, "x")});
    return openLog(scratch / "camera.bag");
  };
  const std::shared_ptr<const Log> log = joinLogs(pictures(1'739'195'828 * kSecond), ulog);
  EXPECT_NEAR(toSeconds(log->index().joined.at(0).offset - 1'739'195'742 * kSecond), 0.326 + 0.110,
              0.02);
  EXPECT_EQ(log->index().notices.back().kind, "rough_clock");
  EXPECT_THAT(errorOf([&] { std::ignore = joinLogs(pictures(kRecordingStart), ulog); }),
              HasSubstr("cannot be aligned"));
}

}  // namespace
}  // namespace boresight::test
