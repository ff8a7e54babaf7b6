#include <fmt/format.h>

#include "calib/noise/noise_calibration.h"
#include "core/base/random.h"
#include "io/open/open_log.h"
#include "tests/support/boards.h"
#include "tests/support/files.h"

namespace boresight::test {
namespace {

/// A table of an IMU at rest at 20 Hz, with each sample changed by `disturb`.
NoiseCalibration noiseOf(double length_s,
                         const std::function<void(ImuSample&, double)>& disturb = {}) {
  constexpr double kRateHz = 20.0;
  constexpr ImuNoise kTruth{2e-4, 3e-3, 4e-5, 5e-4};
  Random random(9);
  const auto draw = [&](double deviation) {
    return Vector3d(deviation * Vector3d{random.normal(), random.normal(), random.normal()});
  };
  ImuBias bias{{0.01, 0.0, -0.02}, {0.0, 0.0, kGravity}};
  std::string text = "time [s],gx,gy,gz,ax,ay,az\n";
  for (int i = 0; i < length_s * kRateHz; ++i) {
    bias.gyro += draw(kTruth.gyro_walk / std::sqrt(kRateHz));
    bias.accel += draw(kTruth.accel_walk / std::sqrt(kRateHz));
    ImuSample sample{0, bias.gyro + draw(kTruth.gyro * std::sqrt(kRateHz)),
                     bias.accel + draw(kTruth.accel * std::sqrt(kRateHz))};
    if (disturb) disturb(sample, i / kRateHz);
    text += fmt::format("{:.2f},{:.7f},{:.7f}\n", i / kRateHz, fmt::join(sample.gyro, ","),
                        fmt::join(sample.accel, ","));
  }
  Scratch scratch;
  return calibrateNoise(openLog(scratch.write("rest.csv", text)), 0.0, INFINITY, {});
}

TEST(Allan, AgreesWithItsDefinition) {
  Random random(1);
  std::vector<double> values(200);
  for (double& value : values) value = 1e3 + random.normal();
  const std::vector<AllanPoint> curve = allanDeviation(values, 0.1);
  EXPECT_EQ(std::ranges::count(curve, 1.0, &AllanPoint::tau_s), 1);
  for (const auto& [tau_s, deviation] : curve) {
    const std::ptrdiff_t span = std::lround(10.0 * tau_s);
    double squares = 0.0;
    for (std::ptrdiff_t first = 0; first + 2 * span <= 200; ++first) {
      double change = 0.0;
      for (std::ptrdiff_t i = first; i < first + span; ++i)
        change += (values[i + span] - values[i]) / static_cast<double>(span);
      squares += change * change;
    }
    EXPECT_NEAR(deviation, std::sqrt(0.5 * squares / static_cast<double>(201 - 2 * span)), 1e-9);
  }
}

TEST(Allan, TheFitSeparatesItsThreeTerms) {
  std::vector<AllanPoint> curve;
  for (int i = -10; i < 35; ++i) {
    const double tau_s = std::pow(10.0, 0.1 * i);
    curve.push_back({tau_s, std::sqrt(1e-6 / tau_s + 4e-8 + 9e-10 * tau_s / 3.0)});
  }
  const AllanFit fit = fitAllan(curve, 2e4);
  EXPECT_LT(
      (Vector3d(fit.density / 1e-3, fit.floor / 2e-4, fit.walk / 3e-5) - Vector3d::Ones()).norm(),
      1e-6);
  EXPECT_NEAR(fit.instability, std::sqrt(4e-8 + 2.0 * std::sqrt(3e-16)) / 0.664, 2e-6);
  curve.resize(20);
  EXPECT_TRUE(fitAllan(curve, 40.0).walk_is_bound);
  EXPECT_GT(fitAllan(curve, 40.0).walk, 3e-5);
}

TEST(Noise, ComesBackFromAnHourAndStaysApartFromItsInflation) {
  const NoiseCalibration result = noiseOf(3600.0);
  EXPECT_TRUE(result.findings.empty()) << result.findings[0].message;
  EXPECT_NEAR(result.noise.gyro, 2e-4, 1e-5);
  EXPECT_NEAR(result.noise.accel, 3e-3, 1.5e-4);
  EXPECT_NEAR(result.noise.gyro_walk, 4e-5, 8e-6);
  EXPECT_NEAR(result.noise.accel_walk, 5e-4, 1e-4);
  Params params;
  params.imu.accel_noise_scale = 10.0;
  const Presentation shown = presentNoise(result, {}, params);
  EXPECT_EQ(shown.apply({}).imu->noise.accel, result.noise.accel);
  EXPECT_NEAR(std::stod(shown.sections[0].tables[0].rows[2][3]), 10.0 * result.noise.accel, 1e-4);
}

TEST(Noise, MotionIsNamedAndLeftOut) {
  const NoiseCalibration bumped = noiseOf(900.0, [](ImuSample& sample, double time_s) {
    if (time_s > 200.0 && time_s < 202.0) sample.gyro.x() += 0.05;
    if (time_s > 201.0) sample.accel.y() += 0.8;
  });
  EXPECT_THAT(findingOf(bumped.findings, "moved"), HasSubstr("first at 200 s"));
  EXPECT_NEAR(bumped.noise.accel, 3e-3, 3e-4);
  const NoiseCalibration flown = noiseOf(
      100.0, [](ImuSample& sample, double time_s) { sample.gyro.z() += 0.1 * std::sin(time_s); });
  EXPECT_EQ(flown.verdict(), Verdict::kFailed);
  EXPECT_THAT(findingOf(flown.findings, "moved"), HasSubstr("throughout"));
}

TEST(Noise, SwayAndVibrationAreNamed) {
  for (const auto& [rate, size] : {std::pair(0.157, 0.003), {45.0, 0.03}}) {
    const NoiseCalibration result =
        noiseOf(2000.0, [rate = rate, size = size](ImuSample& s, double t) {
          s.gyro.x() += size * std::sin(rate * t);
        });
    EXPECT_NE(result.verdict(), Verdict::kGood) << rate;
    EXPECT_GT(result.noise.gyro, 1.8e-4);
  }
}

TEST(Noise, ShortLogsAndWrongUnitsAreNamed) {
  EXPECT_THAT(findingOf(noiseOf(120.0).findings, "short_log"), HasSubstr("2.0 minutes"));
  for (const double length_s : {0.01, 1.0, 10.0})
    EXPECT_EQ(noiseOf(length_s).verdict(), Verdict::kFailed);
  EXPECT_THAT(findingOf(noiseOf(60.0, [](ImuSample& s, double) { s.gyro /= kDegree; }).findings,
                        "gyro_units"),
              HasSubstr("deg/s"));
  EXPECT_THAT(findingOf(noiseOf(60.0, [](ImuSample& s, double) { s.accel /= kGravity; }).findings,
                        "accel_units"),
              HasSubstr("in g"));
  EXPECT_THAT(
      findingOf(noiseOf(60.0, [](ImuSample& s, double) { s.gyro.x() = 0.0; }).findings, "no_noise"),
      HasSubstr("never changes"));
}

TEST(Noise, MatchesTheReferenceOnARealSensor) {
  SKIP_WITHOUT_REAL_DATA();
  const NoiseCalibration result =
      calibrateNoise(openLog(realData("calibration/static-imu-1h.csv.gz")), 0.0, INFINITY, {});
  EXPECT_EQ(result.verdict(), Verdict::kGood);
  const std::array reference{7.14e-4, 7.58e-4, 6.69e-4, 7.05e-3, 4.81e-3, 6.31e-3};
  for (std::size_t i = 0; i < reference.size(); ++i) {
    const auto point = std::ranges::find_if(result.axes.at(i).curve,
                                            [](const AllanPoint& one) { return one.tau_s > 0.99; });
    EXPECT_NEAR(point->deviation, reference[i], 0.01 * reference[i]);
  }
}

}  // namespace
}  // namespace boresight::test
