#include "io/sim/renderer.h"
#include "io/sim/terrain.h"
#include "io/sim/true_camera.h"
#include "tests/support/flights.h"

namespace boresight::test {
namespace {

using DrawPicture = std::function<std::vector<float>(const SimulatedShutter&)>;

Eigen::ArrayXf rowOfLight(const std::vector<float>& light, const Camera& camera, int row) {
  return Eigen::Map<const Eigen::ArrayXf>(&light[static_cast<std::size_t>(row) * camera.width],
                                          camera.width);
}

/// How far rows of a picture with a 24 ms readout lie from those of a global shutter, in pixels:
/// the mean difference of the two over the mean step between neighbours. The global shutter opens
/// at each row's time, or for comparison at the middle row's.
struct RowShifts {
  double most_from_own_time_px = 0.0;
  double most_from_middle_px = 0.0;
};

RowShifts rowShifts(const Camera& global, const Path& world_from_body, double time_s,
                    const DrawPicture& draw) {
  const Path path = [&](double at_s) { return world_from_body(at_s) * global.body_from_camera; };
  Camera rolling = global;
  rolling.readout_s = 0.024;
  const std::vector<float> picture = draw(SimulatedShutter(rolling, path, time_s));
  const std::vector<float> middle = draw(SimulatedShutter(global, path, time_s));
  RowShifts shifts;
  // A step of 13 reaches every row of a tile.
  for (int row = 0; row < global.height; row += 13) {
    const double row_s = time_s - 0.012 + 0.024 * row / (global.height - 1);
    const Eigen::ArrayXf found = rowOfLight(picture, global, row);
    const Eigen::ArrayXf own = rowOfLight(draw(SimulatedShutter(global, path, row_s)), global, row);
    const double step = (own.tail(global.width - 1) - own.head(global.width - 1)).abs().mean();
    if (step == 0.0) continue;
    shifts.most_from_own_time_px =
        std::max(shifts.most_from_own_time_px, (found - own).abs().mean() / step);
    shifts.most_from_middle_px = std::max(
        shifts.most_from_middle_px, (found - rowOfLight(middle, global, row)).abs().mean() / step);
  }
  return shifts;
}

TEST(RollingShutter, EachRowOfARoomIsThatOfAGlobalShutterAtTheRowsTime) {
  const Camera camera = makeScenario("mono").rig.cameras[0];
  const Renderer renderer(camera);
  const Texture texture(1);
  Scene scene = makeHall();
  scene.blocks.push_back({.low = {2.0F, -0.5F, 1.0F},
                          .high = {2.5F, 0.5F, 3.0F},
                          .shift = [](double t) { return Vector3d(0.0, -2.0 * t, 0.0); }});
  const Path turning = [](double t) { return Pose{expRotation({0, 0, t}), {0.0, 0.0, 2.0}}; };
  const Path sliding = [](double t) { return Pose{expRotation({0, 0, 0}), {t, 4.0 * t, 2.0}}; };
  for (const Path& path : {turning, sliding}) {
    const RowShifts shifts = rowShifts(camera, path, 0.0, [&](const SimulatedShutter& shutter) {
      return renderer.render(scene, texture, shutter);
    });
    EXPECT_LT(shifts.most_from_own_time_px, 0.02);
    EXPECT_GT(shifts.most_from_middle_px, 2.0);
  }
}

TEST(RollingShutter, EachRowOfTheGroundIsThatOfAGlobalShutterAtTheRowsTime) {
  const Scenario scenario = makeScenario("thermal-flight");
  const TerrainRenderer renderer(scenario.rig.cameras[0], GroundPatches(1));
  const Texture texture(1);
  const RowShifts shifts = rowShifts(
      scenario.rig.cameras[0], std::bind_front(&OpenAirFlight::poseAt, scenario.openAirFlight()),
      51.0, [&](const SimulatedShutter& shutter) {
        return renderer.render(Terrain(1), texture, shutter);
      });
  EXPECT_LT(shifts.most_from_own_time_px, 0.03);
  EXPECT_GT(shifts.most_from_middle_px, 1.0);
}

TEST(RollingShutter, EachRowOfAPosterIsThatOfAGlobalShutterAtTheRowsTime) {
  const Scenario scenario = makeScenario("imu-thermal");
  const Camera& camera = scenario.rig.cameras[0];
  const PosterRenderer renderer(camera);
  const RowShifts shifts =
      rowShifts(camera, scenario.path, 0.1, [&](const SimulatedShutter& shutter) {
        std::vector<float> light(static_cast<std::size_t>(camera.width) * camera.height);
        renderer.draw(scenario.poster.value(), shutter, light);
        return light;
      });
  // The shutter also shears each pixel's footprint, which shows on the board's sharp edges.
  EXPECT_LT(shifts.most_from_own_time_px, 0.05);
  EXPECT_GT(shifts.most_from_middle_px, 1.0);
}

TEST(RollingShutter, CornersLieWhereTheTrueCameraSeesThemAtTheirRowsTimes) {
  Scenario scenario =
      makeScenario("imu-thermal+rolling_shutter+clock_offset+clock_drift+distortion:4");
  scenario.corner_noise_px = 0.0;
  scenario.calibration_error = {};
  const auto log = simulate(scenario);
  const Poster& poster = scenario.poster.value();
  int corners = 0;
  for (std::size_t number = 0; number < 2; ++number) {
    const std::vector<Nanoseconds>& stamps = log->index().cameras[number].times;
    for (std::size_t image = 0; image < stamps.size(); image += 37) {
      const Nanoseconds offset =
          trueCamera(scenario, number, scenarioSeconds(stamps[image])).time_offset;
      const Camera truth = trueCamera(scenario, number, scenarioSeconds(stamps[image] + offset));
      for (const Corner& corner : log->readCorners(number, image)) {
        const double time_s = scenarioSeconds(stamps[image] + truth.time_offset) +
                              (number == 0 ? 0.024 : 0.012) * truth.readoutShare(corner.pixel.y());
        const Vector2d& at = poster.points[corner.id].at;
        const Vector3d point = (scenario.path(time_s) * truth.body_from_camera).inverse() *
                               (poster.world_from_board * Vector3d(at.x(), at.y(), 0.0));
        ASSERT_LT((truth.lens.value().project(point).value() - corner.pixel).norm(), 1e-5);
        ++corners;
      }
    }
  }
  EXPECT_GT(corners, 300);
}

TEST(RollingShutter, TheRigsReadoutIsTrueAndTheFlawsIsNotStated) {
  Scenario flawed = smallScenario("mono+rolling_shutter", 1.0);
  Scenario stated = smallScenario("mono", 1.0);
  const Image global = simulate(stated)->readImage(0, 9);
  stated.rig.cameras[0].readout_s = 0.024;
  EXPECT_FALSE(simulate(flawed)->readImage(0, 9) == global);
  EXPECT_TRUE(simulate(flawed)->readImage(0, 9) == simulate(stated)->readImage(0, 9));
  EXPECT_EQ(simulate(flawed)->index().rig.cameras[0].readout_s, 0.0);
  EXPECT_EQ(simulate(stated)->index().rig.cameras[0].readout_s, 0.024);

  flawed.rig.cameras[0].readout_s = -0.01;
  EXPECT_EQ(trueCamera(flawed, 0, 0.0).readout_s, -0.01);
  flawed.cameras[0].readout_s = 0.0;
  EXPECT_TRUE(simulate(flawed)->readImage(0, 9) == global);
}

}  // namespace
}  // namespace boresight::test
