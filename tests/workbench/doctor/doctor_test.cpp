#include "workbench/doctor/doctor.h"

#include "core/rig/rig_file.h"
#include "tests/support/files.h"
#include "tests/support/flights.h"
#include "tests/support/numeric.h"
#include "tests/support/program.h"
#include "tests/support/waved_rig.h"
#include "workbench/batch/image_turns.h"

namespace boresight::test {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;

/// A stereo pair that turns briskly about every axis.
Scenario wavedPair() { return wavedRig("stereo", 3.5); }

std::shared_ptr<const Log> logWith(const Scenario& scenario,
                                   const std::function<bool(ImuSample&, double)>& change) {
  const std::shared_ptr<const Playback> playback = withImu(scenario, change);
  return {playback, &playback->log()};
}

Examination examined(const std::shared_ptr<const Log>& log, const std::optional<Rig>& rig = {}) {
  return examine(log, rig, {}, Executor(2), {});
}

/// Of the warnings and errors, but for what a run would say too.
std::vector<std::string> kindsIn(const Examination& result) {
  std::vector<std::string> kinds;
  for (const Finding& finding : result.findings) {
    if (finding.severity != Severity::kNote && finding.kind != "other_direction")
      kinds.push_back(finding.kind);
  }
  return kinds;
}

TEST(ImageTurns, AreFoundWithAndWithoutTravelAndDespiteStrays) {
  Random random(86);
  for (int trial = 0; trial < 20; ++trial) {
    const Pose before_from_after{expRotation(randomVector(random, 3, 0.03)),
                                 randomVector(random, 3, trial % 4 == 0 ? 0.0 : 0.05)};
    std::vector<std::pair<Vector3d, Vector3d>> bearings;
    for (int i = 0; i < 80; ++i) {
      const Vector3d point = random.uniform(2, 10) *
                             Vector3d{random.uniform(-0.8, 0.8), random.uniform(-0.6, 0.6), 1.0};
      bearings.emplace_back(
          (before_from_after * point).normalized(),
          (point.normalized() + randomVector(random, 3, i < 4 ? 0.01 : 1e-4)).normalized());
    }
    EXPECT_LT(fitTurn(bearings, 1.0 / 400.0).first.angularDistance(before_from_after.rotation),
              1.5e-3)
        << trial;
  }
}

TEST(Doctor, ACleanFlightRaisesNothing) {
  EXPECT_THAT(examined(simulate(wavedPair())).findings, IsEmpty());
  for (const char* name : {"demo", "thermal"})
    EXPECT_THAT(kindsIn(examined(simulate(smallScenario(name, 7.0)))), IsEmpty()) << name;
}

TEST(Doctor, NamesFaultyImuSamples) {
  const Examination result =
      examined(logWith(smallScenario("rest", 3.0), [](ImuSample& sample, double time_s) {
        if (std::abs(time_s - 1.0) < 1e-4) sample.accel.x() = 100.0;
        if (time_s > 2.0 && time_s < 2.2) sample = {sample.time};
        return true;
      }));
  EXPECT_THAT(kindsIn(result), ElementsAre("imu_spike", "imu_frozen"));
}

TEST(Doctor, NamesAMaskThatCoversNothing) {
  Scenario scenario = smallScenario("rest", 3.0);
  scenario.rig.cameras[0].masks = {{{{0, 0}, {40, 0}, {0, 40}}}, {{{0, 0.8}, {1, 0.8}, {1, 1}}}};
  EXPECT_THAT(kindsIn(examined(simulate(scenario))), ElementsAre("empty_mask"));
}

TEST(Doctor, NamesAGyroscopeThatReadsAThirdHigh) {
  const Examination result =
      examined(logWith(smallScenario("stereo", 10.0), [](ImuSample& sample, double) {
        sample.gyro *= 1.33;
        return true;
      }));
  EXPECT_THAT(kindsIn(result), ElementsAre("gyro_units"));
}

TEST(Doctor, NamesAReadoutThatOutlastsAFrame) {
  Scenario scenario = smallScenario("rest", 3.0);
  scenario.rig.cameras[0].readout_s = 0.08;
  EXPECT_THAT(kindsIn(examined(simulate(scenario))), ElementsAre("readout"));
}

TEST(Doctor, SaysWhatARigAtRestCannotShow) {
  const Examination result = examined(simulate(smallScenario("rest", 3.0)));
  ASSERT_EQ(result.findings.size(), 1);
  EXPECT_EQ(result.findings[0].kind, "unchecked_motion");
}

TEST(Doctor, FindsSeveralFaultsAtOnceAndItsRigFlies) {
  Scenario scenario = wavedPair();
  Rig rig = scenario.rig;
  for (Camera& camera : scenario.rig.cameras) camera.time_offset = 27 * kMillisecond;
  const std::shared_ptr<const Log> log = logWith(scenario, [](ImuSample& sample, double) {
    sample.gyro /= kDegree;
    sample.accel /= kGravity;
    return true;
  });
  rig.cameras[0].topic = "cam1";
  rig.cameras[1].topic = "cam0";
  const Examination result = examined(log, rig);
  ASSERT_THAT(kindsIn(result),
              ElementsAre("accel_units", "swapped_cameras", "gyro_units", "time_offset"));
  EXPECT_NEAR(result.findings.back().value_s.value(), 0.027, 0.001);
  const Rig saved = readRig(YamlValue::parse(formatRig(result.rig), {}));
  EXPECT_THAT(kindsIn(examined(log, saved)), IsEmpty());
  EXPECT_LT(fly(std::make_shared<const Playback>(log, saved)).ate_m, 0.05);
}

TEST(Doctor, TellsInvertedTransformsFromTurnedAxesAndAMovedCamera) {
  const Scenario scenario = wavedPair();
  Rig inverted = scenario.rig;
  for (Camera& camera : inverted.cameras)
    camera.body_from_camera = camera.body_from_camera.inverse();
  EXPECT_THAT(kindsIn(examined(simulate(scenario), inverted)), ElementsAre("inverted_extrinsics"));
  inverted.keepCameras({"cam0"});
  EXPECT_THAT(kindsIn(examined(simulate(scenario), inverted)), ElementsAre("inverted_extrinsics"));

  const std::shared_ptr<const Log> upside_down = logWith(scenario, [](ImuSample& sample, double) {
    sample.gyro.tail<2>() *= -1.0;
    sample.accel.tail<2>() *= -1.0;
    return true;
  });
  const Examination turned = examined(upside_down);
  ASSERT_THAT(kindsIn(turned), ElementsAre("imu_axes"));
  EXPECT_THAT(turned.findings[0].message, HasSubstr("x, -y, -z"));
  EXPECT_THAT(kindsIn(examined(upside_down, turned.rig)), IsEmpty());

  Rig bumped = scenario.rig;
  bumped.cameras[1].body_from_camera.rotation *= expRotation({0.4 * kDegree, 0.0, 0.0});
  EXPECT_THAT(kindsIn(examined(simulate(scenario), bumped)), ElementsAre("camera_rotation"));
  bumped.keepCameras({"cam0"});
  bumped.cameras[0].body_from_camera.rotation *= expRotation({0.0, 0.2, 0.4});
  EXPECT_THAT(kindsIn(examined(simulate(scenario), bumped)), ElementsAre("camera_rotation"));
}

TEST(Doctor, FindsAnAccelerometerWhoseSignsAreNotTheGyroscopes) {
  Scenario scenario = wavedPair();
  scenario.duration_s = 5.0;
  for (const auto& [signs, text] :
       {std::pair(Vector3d(-1, -1, -1), "-x, -y, -z"), {Vector3d(1, -1, 1), "x, -y, z"}}) {
    const std::shared_ptr<const Log> log =
        logWith(scenario, [factors = signs](ImuSample& sample, double) {
          sample.accel.array() *= factors.array();
          return true;
        });
    const Examination result = examined(log);
    ASSERT_THAT(kindsIn(result), ElementsAre("accel_axes")) << text;
    EXPECT_THAT(result.findings.back().message, HasSubstr(text));
    EXPECT_THAT(result.findings.back().message, ::testing::Not(HasSubstr("Other signs")));
    EXPECT_LT(fly(std::make_shared<const Playback>(log, result.rig)).ate_m, 0.05);
  }
}

TEST(Doctor, ChangesOnlyTheAccelerometersAxesThatAMultirotorsFlightShows) {
  const Examination result =
      examined(logWith(smallScenario("stereo", 7.0), [](ImuSample& sample, double) {
        sample.accel.z() *= -1.0;
        return true;
      }));
  ASSERT_THAT(kindsIn(result), ElementsAre("accel_axes"));
  EXPECT_THAT(result.findings.back().message, HasSubstr("accelerometer's x, y, -z"));
  EXPECT_THAT(result.findings.back().message, HasSubstr("Other signs fit"));
}

TEST(Doctor, NamesMirroredAxesOnceAndAFocalLengthInMillimetres) {
  const Scenario scenario = wavedPair();
  EXPECT_THAT(kindsIn(examined(logWith(scenario,
                                       [](ImuSample& sample, double) {
                                         sample.gyro.y() *= -1.0;
                                         sample.accel.y() *= -1.0;
                                         return true;
                                       }))),
              ElementsAre("imu_axes"));
  Rig rig = scenario.rig;
  rig.cameras[1].lens =
      Lens(LensModel::kKb4, std::vector{2.8, 2.8, 160.0, 120.0, 0.0, 0.0, 0.0, 0.0});
  EXPECT_THAT(findFlightFault(rig).value().remedy, HasSubstr("millimetres"));
}

TEST(Doctor, FindsSwappedCamerasThatFaceApart) {
  Scenario scenario = wavedPair();
  scenario.rig.cameras[1].body_from_camera =
      Pose{expRotation({0.0, 0.0, kPi})} * scenario.rig.cameras[1].body_from_camera;
  Rig rig = scenario.rig;
  rig.cameras[0].topic = "cam1";
  rig.cameras[1].topic = "cam0";
  EXPECT_THAT(kindsIn(examined(simulate(scenario), rig)), ElementsAre("swapped_cameras"));
}

TEST(Doctor, ScalesALensForAnotherResolution) {
  const Scenario scenario = wavedPair();
  const Examination result = examined(simulate(scenario), makeScenario("stereo").rig);
  EXPECT_THAT(kindsIn(result), ElementsAre("resolution", "resolution"));
  EXPECT_EQ(result.rig.cameras[0].imageBox(), scenario.rig.cameras[0].imageBox());
  Rig cropped = scenario.rig;
  cropped.cameras[0].height += 40;
  EXPECT_FALSE(examined(simulate(scenario), cropped).findings.at(0).fix);
}

TEST(Doctor, NamesGapsBurstsAndNoiseThatCannotBe) {
  const Scenario scenario = smallScenario("rest", 3.0);
  const Examination gap = examined(
      logWith(scenario, [](ImuSample&, double time_s) { return time_s < 1.0 || time_s > 1.2; }));
  ASSERT_THAT(kindsIn(gap), ElementsAre("gaps"));
  EXPECT_THAT(gap.findings[0].message, HasSubstr("ms, from 1.5"));
  EXPECT_THAT(kindsIn(examined(logWith(scenario,
                                       [](ImuSample& sample, double) {
                                         sample.time = inBursts(sample.time);
                                         return true;
                                       }))),
              ElementsAre("bursts"));

  Rig rig = scenario.rig;
  rig.imu.value().noise.gyro *= std::sqrt(200.0);
  rig.imu.value().noise.accel_walk = 2.0;
  const Examination noisy = examined(simulate(scenario), rig);
  EXPECT_THAT(kindsIn(noisy), ElementsAre("imu_noise", "imu_noise"));
  EXPECT_NEAR(noisy.rig.imu.value().noise.gyro / scenario.rig.imu.value().noise.gyro, 1.0, 0.3);
}

TEST(Doctor, TheCommandFailsOnAnErrorAndWritesTheMendedRig) {
  SKIP_WITHOUT_REAL_DATA();
  Scratch scratch;
  const std::string log = realData("logs/euroc-mh05-mono");
  ASSERT_EQ(program({"doctor", log, "--out", scratch / "rig.yaml"}).status, 0);
  const std::string late = scratch.write(
      "late.yaml",
      replaced(readText(scratch / "rig.yaml"), "time_offset_s: 0.0", "time_offset_s: 0.05"));
  const Outcome outcome =
      program({"doctor", log, "--rig", late, "--out", scratch / "mended.yaml", "--json"});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_NEAR(outcome.json()["findings"][0]["value_s"].get<double>(), -0.05, 0.001);
  EXPECT_THAT(program({"doctor", log, "--rig", scratch / "mended.yaml"}).out,
              ::testing::AnyOf(HasSubstr("All clear"), HasSubstr("Nothing is wrong")));
}

}  // namespace
}  // namespace boresight::test
