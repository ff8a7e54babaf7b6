#include <gmock/gmock.h>

#include "io/exchange/rig_templates.h"
#include "io/sim/moving_objects.h"
#include "io/sim/renderer.h"
#include "io/sim/true_camera.h"
#include "io/sim/vibration.h"
#include "tests/support/files.h"
#include "tests/support/flights.h"

namespace boresight::test {
namespace {

std::vector<Nanoseconds> simulatedStamps(const std::string& name, std::size_t camera = 0) {
  return simulate(smallScenario(name, 100.0))->index().cameras[camera].times;
}

/// How much later than the clean flight's the stamps are, in seconds.
Eigen::ArrayXd stampDelays(const std::string& flaws, std::size_t camera = 0) {
  const std::vector<Nanoseconds> clean = simulatedStamps("stereo", camera);
  const std::vector<Nanoseconds> flawed = simulatedStamps("stereo+" + flaws, camera);
  return Eigen::ArrayXd::NullaryExpr(
      std::ssize(clean), [&](Eigen::Index i) { return toSeconds(flawed.at(i) - clean[i]); });
}

/// The share of the pixels that differ.
double changedShare(const Image& a, const Image& b) {
  double changed = 0.0;
  for (std::size_t i = 0; i < a.pixels.size(); ++i) changed += a.pixels[i] == b.pixels[i] ? 0 : 1;
  return changed / static_cast<double>(a.pixels.size());
}

TEST(Flaws, AreNamedAfterTheScenario) {
  const Scenario some = makeScenario("dark-lap+rolling_shutter+stamp_jitter:3");
  EXPECT_EQ(some.seed, 3U);
  EXPECT_EQ(some.duration_s, 45.0);
  EXPECT_EQ(some.flaws.visual_readout_s, 0.024);
  EXPECT_EQ(some.flaws.stamp_jitter_s, 0.001);
  EXPECT_EQ(some.flaws.vignetting, 0.0);
  for (const auto& [name, words] :
       {std::pair("stereo+roling_shutter", "Did you mean 'rolling_shutter'?"),
        {"stereo+:2", "no flaw is named"},
        {"stereo-ruogh", "Did you mean 'stereo-rough'?"},
        {"stereo:2+vignetting", "does not end in a seed"},
        {"charuco-rough", "is not a flight"},
        {"imu-rest-rough", "is not a flight"}}) {
    EXPECT_THAT(errorOf([wrong = name] { std::ignore = makeScenario(wrong); }),
                ::testing::HasSubstr(words));
  }
}

TEST(Flaws, RoughIsAllOfThemWheneverSeedAndRigAreSet) {
  Scenario early = makeScenario("mono-rough:3");
  early.duration_s = 6.0;
  early.setRig(rigFromTemplate("thermal-visual"));
  Scenario late = makeScenario("mono");
  late.setRig(rigFromTemplate("thermal-visual"));
  for (const std::string& name : kRigFlawNames.all()) late.add(kRigFlawNames.find(name).value());
  late.seed = 3;
  late.duration_s = 6.0;
  const auto a = simulate(early);
  const auto b = simulate(late);
  for (std::size_t camera = 0; camera < 2; ++camera) {
    EXPECT_EQ(a->index().cameras[camera].times, b->index().cameras[camera].times);
    EXPECT_TRUE(a->readImage(camera, 119) == b->readImage(camera, 119));
  }
  EXPECT_EQ(a->readImu(0, kMaxTime).back().accel, b->readImu(0, kMaxTime).back().accel);
  EXPECT_EQ(trueCamera(early, 1, 0.0).readout_s, 0.012);
}

TEST(Flaws, TheClockIsOffDriftsAndJittersAlikeForAllCameras) {
  int late = 0;
  for (int seed = 1; seed <= 8; ++seed) {
    const Eigen::ArrayXd delays = stampDelays("clock_offset:" + std::to_string(seed));
    EXPECT_EQ(delays.minCoeff(), delays.maxCoeff());
    EXPECT_NEAR(std::abs(delays[0]), 0.0525, 0.0175);
    late += delays[0] > 0.0 ? 1 : 0;
  }
  EXPECT_NEAR(late, 4, 3);
  const Eigen::ArrayXd drift = stampDelays("clock_drift");
  EXPECT_NEAR(std::abs(drift[1000]) / 50.0, 100e-6, 20e-6);
  EXPECT_NEAR(drift[1000], 2.0 * drift[500], 2e-9);
  const Eigen::ArrayXd jitter = stampDelays("stamp_jitter");
  EXPECT_NEAR(jitter.mean(), 0.0, 1e-4);
  EXPECT_NEAR(std::sqrt(jitter.square().mean()), 0.001, 1e-4);
  const std::string all = "clock_offset+clock_drift+stamp_jitter";
  EXPECT_TRUE((stampDelays(all, 0) == stampDelays(all, 1)).all());

  Scenario scenario = smallScenario("stereo+" + all, 5.0);
  scenario.flaws.stamp_jitter_s = 1.0;
  const auto log = simulate(scenario);
  const std::vector<Nanoseconds>& stamps = log->index().cameras[0].times;
  EXPECT_EQ(std::ranges::adjacent_find(stamps, std::greater_equal()), stamps.end());
  EXPECT_EQ(log->index().rig.cameras[0].time_offset, 0);
  EXPECT_TRUE(log->readImage(0, 77) == simulate(smallScenario("stereo", 5.0))->readImage(0, 77));
}

TEST(Flaws, VignettingDarkensTheCornersAndGammaBendsTheGreys) {
  Scenario scenario = smallScenario("rest+vignetting", 1.0);
  scenario.cameras[0].noise = 0.0;
  scenario.cameras[0].exposure_swing = 0.0;
  scenario.cameras[0].bit_depth = 16;
  // The camera faces a blank wall along x, which is lit at 0.85.
  scenario.path = [](double) { return Pose{}; };
  for (const float brightness : {0.1F, 0.9F}) {
    scenario.scene.blocks = {{{1.0F, -9.0F, -9.0F}, {2.0F, 9.0F, 9.0F}, brightness, 0.0F}};
    const Image image = simulate(scenario)->readImage(0, 0);
    const auto light = [&](int x, int y) {
      return 0.5 * std::pow(image.row(y)[x] / 65535.0 / 0.5, 2.2);
    };
    EXPECT_NEAR(light(161, 118), 0.85 * brightness, 1e-3);
    EXPECT_NEAR(light(0, 0) / light(161, 118), 0.65, 0.01);
    EXPECT_NEAR(light(319, 239) / light(161, 118), 0.65, 0.01);
  }
}

TEST(Flaws, EveryLensModelIsAboutAPixelOffInTheCorner) {
  Scenario scenario = makeScenario("mono+distortion");
  scenario.calibration_error = {0.0, 0.0, 0.0, 0.0, 0.0};
  for (const Lens& lens : {scenario.rig.cameras[0].lens.value(),
                           Lens(LensModel::kKb4, {340, 340, 320, 240, 0.02, -0.005, 0, 0}),
                           Lens(LensModel::kDs, {300, 300, 320, 240, -0.2, 0.57}),
                           Lens(LensModel::kEucm, {400, 400, 320, 240, 0.6, 1.1}),
                           Lens(LensModel::kOmni, {700, 700, 320, 240, 0.9, -0.2, 0.05, 0, 0}),
                           Lens(LensModel::kFov, {400, 400, 320, 240, 0.9})}) {
    scenario.rig.cameras[0].lens = lens;
    ++scenario.seed;
    const Lens truth = trueCamera(scenario, 0, 0.0).lens.value();
    const auto error_px = [&](const Vector2d& pixel) {
      return (truth.project(lens.unproject(pixel).value()).value() - pixel).norm();
    };
    EXPECT_NEAR(error_px({0, 0}), 1.0, 0.21) << kLensModelNames[lens.model()];
    EXPECT_LT(error_px({280, 210}), 0.05) << kLensModelNames[lens.model()];
  }
}

TEST(Flaws, MovingObjectsOftenCoverUpToAQuarterOfTheView) {
  for (const auto& [name, first_s, duration_s] :
       {std::tuple("laps", 0.0, 60.0), {"thermal-flight", 20.0, 138.0}}) {
    Scenario scenario = smallScenario(name, duration_s);
    const auto still = simulate(scenario);
    scenario.add(RigFlaw::kMovingObjects);
    const auto moving = simulate(scenario);
    Eigen::ArrayXd shares(100);
    for (int i = 0; i < shares.size(); ++i) {
      const auto image = static_cast<std::size_t>(scenario.cameras[0].rate_hz *
                                                  std::lerp(first_s, duration_s, 0.01 * i));
      shares[i] = changedShare(still->readImage(0, image), moving->readImage(0, image));
    }
    EXPECT_NEAR(shares.maxCoeff(), 0.25, 0.1) << name;
    EXPECT_GT((shares > 0.02).count(), 35) << name;
    EXPECT_GT((shares == 0.0).count(), 5) << name;
  }
}

TEST(Flaws, AMovingObjectCarriesItsTextureAlong) {
  const auto change = [](const std::vector<float>& a, const std::vector<float>& b) {
    const auto view = [](const std::vector<float>& light) {
      return Eigen::Map<const Eigen::ArrayXf>(light.data(), std::ssize(light));
    };
    return (view(a) - view(b)).abs().mean();
  };
  const Camera camera = smallScenario("mono", 1.0).rig.cameras[0];
  const Texture texture(1);
  Scene scene;
  scene.blocks.push_back({.low = {-1.0F, -1.0F, 2.0F},
                          .high = {1.0F, 1.0F, 3.0F},
                          .shift = [](double t) { return Vector3d(0.3 * t, 0.1 * t, 0.0); }});
  const auto following = [&](double share, double time_s) {
    const Path path = [&](double t) {
      return Pose{Quaterniond::Identity(), share * scene.blocks[0].shift(t)};
    };
    return Renderer(camera).render(scene, texture, SimulatedShutter(camera, path, time_s));
  };
  EXPECT_LT(change(following(1.0, 0.0), following(1.0, 1.0)), 1e-5);
  EXPECT_GT(change(following(0.0, 0.0), following(0.0, 1.0)), 0.03);

  const GroundPatches patches(2);
  const Vector2d place(12.0, -30.0);
  EXPECT_NEAR(patches.velocity().norm(), 6.0, 1e-12);
  EXPECT_LT(
      (patches.toPatches(place + 3.0 * patches.velocity(), 3.0) - patches.toPatches(place, 0.0))
          .norm(),
      1e-9);
}

TEST(Flaws, VibrationShakesTheImageAtTheRotorsSpeedAndLessInALongExposure) {
  Scenario scenario = makeScenario("charuco+camera_vibration");
  scenario.path = [pose = scenario.path(0.0)](double) { return pose; };
  scenario.corner_noise_px = 0.0;
  scenario.duration_s = 2.0;
  scenario.cameras[0].rate_hz = 2000.0;
  const auto rows = [&](double exposure_s) {
    scenario.cameras[0].exposure_s = exposure_s;
    const auto log = simulate(scenario);
    Eigen::ArrayXd found(4000);
    for (int i = 0; i < found.size(); ++i) {
      const std::vector<Corner> corners = log->readCorners(0, i);
      found[i] = corners.at(corners.size() / 2).pixel.y();
    }
    return Eigen::ArrayXd(found - found.mean());
  };
  const Eigen::ArrayXd sharp = rows(0.0);
  EXPECT_NEAR(sharp.abs().maxCoeff(), 1.0, 0.5);
  const double crossings = (sharp.head(3999) * sharp.tail(3999) < 0.0).cast<double>().sum();
  EXPECT_NEAR(crossings / 2.0 / scenario.duration_s, 120.0, 30.0);

  // An exposure of 4.5 ms is the mean of nine of those instants.
  const Eigen::ArrayXd exposed = rows(0.0045);
  for (int i = 4; i < 3996; ++i) ASSERT_NEAR(exposed[i], sharp.segment(i - 4, 9).mean(), 0.01);
}

TEST(Flaws, VibrationTurnsTheMountByItsStatedAngle) {
  // Rotors of nearly one speed beat slowly, so the mean needs a long time.
  const RotorVibration rotors([](double) { return Pose{}; }, 200.0, 0.0, 5);
  Random random(1);
  Vector3d mean_square = Vector3d::Zero();
  for (int i = 0; i < 10000; ++i) {
    const double time_s = random.uniform(0.0, 200.0);
    const auto turn = rotors.mountTurnAround(time_s, 0.001, [](double) { return 1.0; });
    mean_square += turn(time_s).cwiseAbs2() / 10000.0;
  }
  for (const double axis : mean_square) EXPECT_NEAR(std::sqrt(axis), 0.001, 0.00005);
}

TEST(Flaws, TheImusAxesAreScaledAndMisaligned) {
  constexpr int kSeeds = 20;
  Eigen::Array33d squares = Eigen::Array33d::Zero();
  for (int seed = 1; seed <= kSeeds; ++seed) {
    Scenario scenario = smallScenario("mono:" + std::to_string(seed), 5.0);
    const std::vector<ImuSample> clean = simulate(scenario)->readImu(0, kMaxTime);
    scenario.add(RigFlaw::kImuScale);
    const std::vector<ImuSample> flawed = simulate(scenario)->readImu(0, kMaxTime);
    for (const auto& [measured, truth] : {std::pair(&ImuSample::gyro, &PathMotion::gyro),
                                          {&ImuSample::accel, &PathMotion::accel}}) {
      Eigen::Matrix3Xd motions(3, clean.size());
      Eigen::Matrix3Xd errors(3, clean.size());
      for (int i = 0; i < motions.cols(); ++i) {
        motions.col(i) = motionOn(scenario.path, scenarioSeconds(clean[i].time)).*truth;
        errors.col(i) = flawed[i].*measured - clean[i].*measured;
      }
      const Matrix3d fit = errors * motions.transpose() * (motions * motions.transpose()).inverse();
      ASSERT_LT((errors - fit * motions).norm(), 1e-8);
      squares += fit.array().square() / (2.0 * kSeeds);
    }
  }
  const double diagonal = squares.matrix().trace();
  EXPECT_NEAR(std::sqrt(diagonal / 3.0), 0.005, 0.001);
  EXPECT_NEAR(std::sqrt((squares.sum() - diagonal) / 6.0) / kDegree, 0.2, 0.03);
}

TEST(Flaws, ShocksLeaveNoMotionUnlessTheImuClipsThem) {
  for (const double rate_hz : {100.0, 200.0, 1200.0}) {
    Scenario scenario = smallScenario("mono", 27.0);
    scenario.rig.imu.value().rate_hz = rate_hz;
    const std::vector<ImuSample> clean = simulate(scenario)->readImu(0, kMaxTime);
    scenario.add(RigFlaw::kImuSaturation);
    const std::vector<ImuSample> clipped = simulate(scenario)->readImu(0, kMaxTime);
    scenario.flaws.accel_range_m_s2 = 1e6;
    const std::vector<ImuSample> whole = simulate(scenario)->readImu(0, kMaxTime);
    Vector3d velocity = Vector3d::Zero();
    Vector3d position = Vector3d::Zero();
    int shocks = 0;
    double last_clipped_s = 0.0;
    for (std::size_t i = 0; i < clean.size(); ++i) {
      const double time_s = scenarioSeconds(clean[i].time);
      velocity += scenario.path(time_s).rotation * (whole[i].accel - clean[i].accel) / rate_hz;
      position += velocity / rate_hz;
      ASSERT_EQ(clipped[i].accel, whole[i].accel.cwiseMax(-16 * kGravity).cwiseMin(16 * kGravity));
      if (clipped[i].accel == whole[i].accel) continue;
      shocks += time_s > last_clipped_s + 1.0 ? 1 : 0;
      last_clipped_s = time_s;
    }
    EXPECT_EQ(shocks, 3) << rate_hz;
    EXPECT_LT(velocity.norm(), 1e-5) << rate_hz;
    EXPECT_LT(position.norm(), 1e-4) << rate_hz;
  }
  Scenario rolls = smallScenario("rolls", 13.0);
  rolls.flaws.gyro_range_rad_s = 500.0 * kDegree;
  double fastest = 0.0;
  for (const ImuSample& sample : simulate(rolls)->readImu(0, kMaxTime))
    fastest = std::max(fastest, sample.gyro.cwiseAbs().maxCoeff());
  EXPECT_EQ(fastest, 500.0 * kDegree);
}

}  // namespace
}  // namespace boresight::test
