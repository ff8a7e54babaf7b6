#include "core/rig/overlaps.h"
#include "core/rig/overlay.h"
#include "core/rig/rig_file.h"
#include "io/sim/scenario.h"
#include "tests/support/files.h"
#include "tests/support/numeric.h"

namespace boresight::test {
namespace {

Rig stereoRig() { return makeScenario("blackout").rig; }

Rig parseRig(const std::string& text) {
  Scratch scratch;
  return readRig(YamlValue::load(scratch.write("rig.yaml", text)));
}

TEST(RigFile, ReadsBackBitForBit) {
  Random random(6);
  for (int trial = 0; trial < 20; ++trial) {
    Rig rig = stereoRig();
    rig.cameras[1].name = "left: \"#1\"";
    rig.cameras[1].topic = "/a b";
    rig.cameras[1].modality = Modality::kThermal;
    rig.cameras[1].body_from_camera = randomPose(random);
    rig.cameras[1].time_offset = fromSeconds(random.normal());
    rig.overlaps = {{rig.cameras[1].name, "cam0", {1, 2, 30, 40}, {5, 6, 70, 80}}};
    const Rig back = parseRig(formatRig(rig));
    EXPECT_EQ(formatRig(back), formatRig(rig));
    EXPECT_EQ(back.cameras[1].body_from_camera.matrix(), rig.cameras[1].body_from_camera.matrix());
    EXPECT_EQ(back.cameras[1].time_offset, rig.cameras[1].time_offset);
    EXPECT_EQ(back.cameras[1].modality, Modality::kThermal);
    EXPECT_EQ(back.overlaps, rig.overlaps);
  }
}

TEST(RigFile, VersionOneOpensWhole) {
  const Rig rig = readRig(YamlValue::load(BORESIGHT_SOURCE_DIR "/tests/fixtures/rig-v1.yaml"));
  ASSERT_EQ(rig.cameras.size(), 2);
  EXPECT_EQ(rig.cameras[0].lens.value().parameters(),
            (std::vector{400.0, 401.0, 320.5, 240.5, -0.2, 0.05, 1e-4, -2e-4}));
  EXPECT_EQ(rig.cameras[1].time_offset, -12'500'000);
  EXPECT_EQ(rig.cameras[1].topic, "/thermal/image");
  EXPECT_TRUE(
      (rig.cameras[0].body_from_camera * Vector3d::UnitZ()).isApprox(Vector3d(1.05, 0.06, 0.0)));
  EXPECT_EQ(rig.imu.value().noise.accel_walk, 0.003);
  EXPECT_EQ(rig.overlaps.value().at(0).child_box, (Box{0, 10, 150, 100}));
}

TEST(RigFile, FaultsNameTheLineAndTheNearestKey) {
  const std::string good = readText(BORESIGHT_SOURCE_DIR "/tests/fixtures/rig-v1.yaml");
  const auto fault = [&](const std::string& from, const std::string& to) {
    return errorOf([&] { parseRig(replaced(good, from, to)); });
  };
  EXPECT_THAT(fault("modality", "modalty"),
              AllOf(HasSubstr("rig.yaml:6:"), HasSubstr("Did you mean 'modality'?")));
  EXPECT_THAT(fault("fx: 400.0", "fx: -4"),
              AllOf(HasSubstr("rig.yaml:10: fx is -4"), HasSubstr("Use 1 to")));
  EXPECT_THAT(fault("radtan", "radtn"), HasSubstr("Did you mean 'radtan'?"));
  EXPECT_THAT(fault("version: 1", "version: 7"), HasSubstr("newer"));
  EXPECT_THAT(fault("0.5, -0.5, 0.5", "0.9, -0.5, 0.5"), HasSubstr("unit length"));
  EXPECT_THAT(fault("name: \"heat\"", "name: \"left\""), HasSubstr("two cameras are named"));
  EXPECT_THAT(fault("child: \"heat\"", "child: \"left\""), HasSubstr("its own ancestor"));
  EXPECT_THAT(fault("[0, 10, 150, 100]", "[20, 10, 150, 100]"), HasSubstr("outside the image"));
}

TEST(RigFile, NoDamageCrashesTheReader) {
  const std::string good = readText(BORESIGHT_SOURCE_DIR "/tests/fixtures/rig-v1.yaml");
  Random random(7);
  int refused = 0;
  for (int trial = 0; trial < 300; ++trial) {
    std::string text =
        good.substr(0, trial % 3 == 0 ? random.bits() % good.size() + 1 : good.size());
    text[random.bits() % text.size()] = static_cast<char>(random.bits());
    refused += errorOf([&] { parseRig(text); }).empty() ? 0 : 1;
  }
  EXPECT_GT(refused, 200);
}

TEST(Overlaps, FollowTheViewsThatAreShared) {
  // Pinholes of 90 degrees, turned by 45, 90 and 225 degrees from the first.
  Rig rig;
  for (const double degrees : {0.0, 45.0, 90.0, 225.0}) {
    rig.cameras.push_back({.name = std::to_string(static_cast<int>(degrees)),
                           .topic = {},
                           .width = 480,
                           .height = 480,
                           .lens = Lens(LensModel::kRadtan, {240, 240, 239.5, 239.5, 0, 0, 0, 0}),
                           .body_from_camera = {expRotation({0, degrees * kDegree, 0})}});
  }
  const Box right{240, 0, 240, 480};
  const Box left{0, 0, 240, 480};
  EXPECT_EQ(computeOverlaps(rig),
            (std::vector<Overlap>{{"0", "45", right, left}, {"45", "90", right, left}}));
  rig.cameras[1].modality = Modality::kThermal;
  EXPECT_TRUE(computeOverlaps(rig).empty());
}

TEST(Overlay, BindsByTopicThenNameThenOrder) {
  std::vector<Camera> streams(3);
  for (std::size_t i = 0; i < 3; ++i) streams[i].name = "cam" + std::to_string(i);
  std::vector<Camera> cameras(4);
  cameras[1].name = "cam0";
  cameras[2].name = "cam1";
  cameras[2].topic = "/rig/cam2/image_raw";
  EXPECT_EQ(matchCameras(cameras, streams),
            (std::vector<std::optional<std::size_t>>{1, 0, 2, std::nullopt}));
}

TEST(Overlay, ChainWithoutImuKeepsTheImuOfTheLog) {
  const Rig base = stereoRig();
  Rig chain = base;
  chain.imu.reset();
  chain.body = BodyFrame::kCameras;
  chain.cameras[0].body_from_camera = {};
  chain.cameras[1].body_from_camera = {Quaterniond::Identity(), {0.2, 0, 0}};
  const Rig result = layOver(base, chain);
  EXPECT_FALSE(findFlightFault(result));
  EXPECT_LT(distance(result.cameras[1].body_from_camera,
                     base.cameras[0].body_from_camera * chain.cameras[1].body_from_camera),
            1e-12);
}

TEST(Overlay, LaterFilesAddCameras) {
  Rig first = stereoRig();
  Rig second = first;
  first.keepCameras({"cam0"});
  second.keepCameras({"cam1"});
  EXPECT_EQ(formatRig(addTo(first, second)), formatRig(stereoRig()));
}

TEST(RigFile, ACalibratedOneOfVersionOneOpensWhole) {
  const std::string file = BORESIGHT_SOURCE_DIR "/tests/fixtures/rig-v1-calibrated.yaml";
  const Rig rig = readRig(YamlValue::load(file));
  EXPECT_EQ(rig.cameras[0].group, 1);
  const ImuSample corrected = rig.imu->correction.value()({0, {1.0, 10.0, 0.0}, {10.0, 0.0, 0.0}});
  EXPECT_LT((corrected.gyro - Vector3d(1.02, 10.0, 0.02)).norm(), 1e-12);
  EXPECT_LT((corrected.accel - Vector3d(10.0, -0.07, 0.0)).norm(), 1e-12);
}

}  // namespace
}  // namespace boresight::test
