#include "workbench/analysis/consistency.h"

#include "core/params/declarations.h"
#include "tests/support/files.h"
#include "tests/support/flights.h"

namespace boresight::test {
namespace {

enum NoiseSource : std::uint8_t { kGyroNoise, kAccelNoise, kPixelNoise };

/// The simulator's IMU has the rig's noise, so these scales are the assumed over the true.
Params assuming(double gyro_scale, double accel_scale) {
  Params params;
  params.imu.gyro_noise_scale = gyro_scale;
  params.imu.accel_noise_scale = accel_scale;
  return params;
}

std::vector<NoiseVerdict> verdictsOn(const Params& params, double duration_s = 15.0) {
  Scenario scenario = smallScenario("stereo", duration_s);
  // Loud enough for a short flight with small images to hear.
  scenario.rig.imu.value().noise.gyro *= 8.0;
  scenario.rig.imu.value().noise.accel *= 16.0;
  std::vector<NoiseVerdict> verdicts =
      fly(playbackOf(scenario), params).analysis.consistency.verdicts();
  // The limits that are drawn must give the verdict that is written under them.
  for (const NoiseVerdict& verdict : verdicts) {
    EXPECT_EQ(verdict.factorAt(verdict.normalised) > verdict.too_low_above,
              verdict.fit == NoiseFit::kTooLow)
        << verdict.source;
    EXPECT_EQ(verdict.factorAt(verdict.normalised) < verdict.too_high_below,
              verdict.fit == NoiseFit::kTooHigh)
        << verdict.source;
  }
  return verdicts;
}

TEST(Consistency, TheTrueNoiseFits) {
  const std::vector<NoiseVerdict> verdicts = verdictsOn(assuming(1.0, 1.0));
  for (const NoiseSource source : {kGyroNoise, kAccelNoise}) {
    EXPECT_EQ(verdicts[source].fit, NoiseFit::kFits) << verdicts[source].advice();
    EXPECT_NEAR(verdicts[source].factor, 1.0, 0.3);
  }
}

TEST(Consistency, NamesTheSensorThatIsTrustedTooMuchAndByHowMuch) {
  for (const auto& [wrong, right, params] :
       {std::tuple(kAccelNoise, kGyroNoise, assuming(1.0, 0.25)),
        {kGyroNoise, kAccelNoise, assuming(0.25, 1.0)}}) {
    const std::vector<NoiseVerdict> verdicts = verdictsOn(params);
    EXPECT_EQ(verdicts[wrong].fit, NoiseFit::kTooLow);
    EXPECT_NEAR(verdicts[wrong].factor, 4.0, 1.0);
    EXPECT_GT(verdicts[wrong].normalised, verdicts[wrong].bound);
    EXPECT_NE(verdicts[right].fit, NoiseFit::kTooLow) << verdicts[right].advice();
    EXPECT_EQ(verdictsOn(verdicts[wrong].applied(params))[wrong].fit, NoiseFit::kFits);
  }
}

TEST(Consistency, PixelNoiseIsJudgedBothWays) {
  Params params = assuming(1.0, 1.0);
  params.smoother.pixel_noise_px = 2.0;
  EXPECT_EQ(verdictsOn(params, 6.0)[kPixelNoise].fit, NoiseFit::kTooHigh);
  params.smoother.pixel_noise_px = findParam("smoother.pixel_noise_px").min;
  const NoiseVerdict low = verdictsOn(params, 6.0)[kPixelNoise];
  EXPECT_EQ(low.fit, NoiseFit::kTooLow);
  EXPECT_EQ(verdictsOn(low.applied(params), 6.0)[kPixelNoise].fit, NoiseFit::kFits);
}

TEST(Consistency, SaysNothingWithoutData) {
  for (const NoiseVerdict& verdict : Consistency().verdicts())
    EXPECT_THAT(verdict.advice(), HasSubstr("cannot be told"));
  EXPECT_EQ((NoiseVerdict{"accelerometer", "", NoiseFit::kTooLow, 9.0, 1.2, 4.2}.advice()),
            "Accelerometer noise looks 4 times too low");
}

TEST(Consistency, TheBoundIsThatOfTheChiSquareTable) {
  for (const auto& [freedom, table] : {std::pair(3.0, 7.815), {9.0, 16.919}, {100.0, 124.342}})
    EXPECT_NEAR(chiSquareBound({0.0, freedom, freedom}) * freedom / table, 1.0, 0.006);
}

}  // namespace
}  // namespace boresight::test
