#include "io/sim/renderer.h"
#include "tests/support/flights.h"
#include "tests/support/numeric.h"

namespace boresight::test {
namespace {

using Eigen::Vector3f;

TEST(Simulator, ImuOfALevelCircleIsTheTextbooks) {
  const Path circle = [](double t) {
    return Pose{expRotation({0, 0, 2 * t}), 3.0 * Vector3d(std::cos(2 * t), std::sin(2 * t), 0)};
  };
  const PathMotion motion = motionOn(circle, 0.7);
  EXPECT_LT((motion.gyro - Vector3d(0, 0, 2)).norm(), 1e-9);
  EXPECT_LT((motion.accel - Vector3d(-12, 0, 9.81)).norm(), 1e-5);
}

TEST(Simulator, ImuNoiseHasTheRigsDensity) {
  const Scenario scenario = smallScenario("rest", 20.0);
  const std::vector<ImuSample> samples = simulate(scenario)->readImu(0, kMaxTime);
  double squares = 0.0;
  for (std::size_t i = 1; i < samples.size(); ++i)
    squares += (samples[i].gyro - samples[i - 1].gyro).squaredNorm() / 6.0;
  const Imu& imu = scenario.rig.imu.value();
  EXPECT_NEAR(std::sqrt(squares / static_cast<double>(samples.size()) / imu.rate_hz),
              imu.noise.gyro, 0.03 * imu.noise.gyro);
}

TEST(Simulator, APanelIsDrawnWhereTheLensProjectsIt) {
  Camera camera = smallScenario("mono", 1.0).rig.cameras[0];
  const Vector3f centre(1.9F, -1.1F, 4.0F);
  Scene scene;
  scene.blocks.push_back(
      {centre - Vector3f(0.12F, 0.12F, 0.0F), centre + Vector3f(0.12F, 0.12F, 1e-4F), 1.0F, 0.0F});
  for (const Lens& lens :
       {camera.lens.value(), Lens(LensModel::kKb4, {170, 170, 160, 120, 0.02, 0, 0, 0})}) {
    camera.lens = lens;
    const std::vector<float> light = Renderer(camera).render(
        scene, Texture(1), SimulatedShutter(camera, [](double) { return Pose{}; }, 0.0));
    Vector3d sum = Vector3d::Zero();
    for (int i = 0; i < std::ssize(light); ++i)
      sum += light[i] * Eigen::Vector3i(i % camera.width, i / camera.width, 1).cast<double>();
    EXPECT_LT((sum.hnormalized() - lens.project(centre.cast<double>()).value()).norm(), 0.12);
  }
}

TEST(Simulator, TheSeedAloneDecidesTheSamples) {
  Scenario scenario = smallScenario("mono", 1.0);
  const Image first = simulate(scenario)->readImage(0, 5);
  const auto again = simulate(scenario);
  EXPECT_FALSE(again->readImage(0, 6) == first);
  EXPECT_TRUE(again->readImage(0, 5) == first);
  ++scenario.seed;
  EXPECT_FALSE(simulate(scenario)->readImage(0, 5) == first);
}

}  // namespace
}  // namespace boresight::test
