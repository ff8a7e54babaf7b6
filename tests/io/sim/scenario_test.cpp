#include "io/log/trajectory_file.h"
#include "io/sim/terrain.h"
#include "tests/support/files.h"
#include "tests/support/flights.h"
#include "tests/support/numeric.h"

namespace boresight::test {
namespace {

/// The mean difference between neighbouring pixels.
double sharpness(const Image& image) {
  double sum = 0.0;
  for (std::size_t i = 1; i < image.pixels.size(); ++i)
    sum += std::abs(image.pixels[i] - image.pixels[i - 1]);
  return sum / static_cast<double>(image.pixels.size());
}

TEST(Scenarios, EachFliesSmoothlyAndClearOfTheWalls) {
  for (const ScenarioSummary& summary : scenarioSummaries()) {
    Scenario scenario = makeScenario(summary.name);
    if (scenario.open_air) {
      scenario.scene = {};
      scenario.path = std::bind_front(&OpenAirFlight::poseAt, scenario.openAirFlight());
    }
    for (int step = -25; step < 50.0 * scenario.duration_s + 25; ++step) {
      const PathMotion motion = motionOn(scenario.path, step / 50.0);
      ASSERT_LT(motion.accel.norm(), scenario.open_air ? 25.0 : 13.0)
          << summary.name << ' ' << step;
      ASSERT_LT(motion.gyro.norm(), 12.5) << summary.name << ' ' << step;
      for (const Block& block : scenario.scene.blocks) {
        ASSERT_GT(Eigen::AlignedBox3f(block.low, block.high)
                      .exteriorDistance(scenario.path(step / 50.0).translation.cast<float>()),
                  0.4F)
            << summary.name << ' ' << step;
      }
    }
  }
  EXPECT_NEAR(motionOn(makeScenario("rolls").path, 12.0).gyro.x(), 12.0, 0.01);
}

TEST(Scenarios, TheBoxIsThreeKilometresAtThirtyMetresASecondAboveTheHills) {
  const OpenAirFlight flight = makeScenario("thermal-flight:3").openAirFlight();
  const Terrain terrain(3);
  double length_m = 0.0;
  double top_speed_m_s = 0.0;
  for (int second = 21; second < kBoxFlightS; ++second) {
    const Pose pose = flight.poseAt(second);
    const double step_m = (pose.translation - flight.poseAt(second - 1).translation).norm();
    length_m += step_m;
    top_speed_m_s = std::max(top_speed_m_s, step_m);
    const Vector3d down = pose.rotation * -Vector3d::UnitZ();
    const double range_m = terrain.range(pose.translation, down).value();
    const Vector3d ground = pose.translation + range_m * down;
    ASSERT_NEAR(ground.z(), terrain.heightAt(ground.head<2>()), 0.001);
    ASSERT_GT(range_m, 30.0);
  }
  EXPECT_NEAR(length_m, 3050.0, 50.0);
  EXPECT_NEAR(top_speed_m_s, 30.0, 0.3);
  EXPECT_LT(flight.poseAt(kBoxFlightS).translation.head<2>().norm(), 1.0);
}

TEST(Scenarios, FastRollsBlurTheImage) {
  Scenario scenario = smallScenario("rolls", 13.0);
  scenario.cameras[0].noise = 0.0;
  const Image blurred = simulate(scenario)->readImage(0, 360);
  scenario.cameras[0].exposure_s = 0.0;
  EXPECT_LT(sharpness(blurred), 0.95 * sharpness(simulate(scenario)->readImage(0, 360)));
}

TEST(Scenarios, AThermalCameraHasLowContrastAFixedPatternAndFreezes) {
  Scenario scenario = smallScenario("stereo", 10.0);
  scenario.makeThermal("cam1");
  scenario.cameras[1].dark = {{0.0, 1.0}};
  const auto log = simulate(scenario);
  const Image image = log->readImage(1, 100);
  EXPECT_EQ(image.bit_depth, 16);
  EXPECT_LT(std::ranges::max(image.pixels) - std::ranges::min(image.pixels), 500);
  EXPECT_TRUE(log->readImage(1, 182) == log->readImage(1, 188));
  EXPECT_FALSE(log->readImage(1, 188) == log->readImage(1, 192));

  const auto centred = [&](std::size_t number) {
    const Image dark = log->readImage(1, number);
    const Eigen::ArrayXd values =
        Eigen::Map<const Eigen::ArrayX<std::uint16_t>>(dark.pixels.data(), std::ssize(dark.pixels))
            .cast<double>();
    return (values - values.mean()).matrix().normalized().eval();
  };
  EXPECT_GT(centred(1).dot(centred(9)), 0.3);
}

TEST(Scenarios, FlyAlongATrajectoryFile) {
  const Scratch scratch;
  const Path original = figureEight(-1.0);
  // Recorded by an IMU that is mounted on its side.
  const Pose mount{expRotation({0.3, 1.5, -1.0})};
  Trajectory poses;
  for (Nanoseconds i = 0; i <= 500; ++i)
    poses.push_back(
        {77 * kSecond + i * 10 * kMillisecond, original(0.01 * static_cast<double>(i)) * mount});
  writeTrajectory(scratch / "path.tum", poses, TrajectoryFormat::kTum);
  Findings notices;
  Scenario scenario = smallScenario("stereo", 1.0);
  scenario.follow(readPath(scratch / "path.tum", notices));
  EXPECT_NEAR(scenario.duration_s, 5.0, 0.1);
  EXPECT_LT((scenario.path(3.0).translation - original(3.0).translation + original(0.0).translation)
                .norm(),
            0.005);
  EXPECT_GT((scenario.path(3.0).rotation * Vector3d::UnitZ()).z(), 0.98);
  EXPECT_LT(fly(playbackOf(scenario)).ate_m, 0.02);
}

}  // namespace
}  // namespace boresight::test
