#include "core/onboard/manifest.h"
#include "core/rig/overlay.h"
#include "core/rig/rig_edit.h"
#include "core/rig/rig_file.h"
#include "core/rig/sources.h"
#include "io/exchange/export_rig.h"
#include "io/exchange/rig_templates.h"
#include "tests/support/files.h"

namespace boresight::test {
namespace {

constexpr const char* kRigOfVersionTwo = BORESIGHT_SOURCE_DIR "/tests/fixtures/rig-v2.yaml";

Rig rigOfVersionTwo() { return readRig(YamlValue::load(kRigOfVersionTwo)); }

TEST(RigFile, VersionTwoOpensWholeAndIsWrittenTheSame) {
  const Rig rig = rigOfVersionTwo();
  const Camera& camera = rig.cameras.at(0);
  EXPECT_EQ(camera.readout_s, -0.024);
  EXPECT_EQ(camera.provenance, (PerCameraValue<Provenance>{{{{ValueSource::kFlight, 2e-4},
                                                             {ValueSource::kTyped},
                                                             {ValueSource::kBoard, 1e-3},
                                                             {std::nullopt, 3e-3},
                                                             {ValueSource::kImported, 1.5},
                                                             {ValueSource::kBoard, 0.4}}}}));
  ASSERT_EQ(camera.masks.size(), 2);
  EXPECT_EQ(camera.masks[0].corners.at(1), Vector2d(200.25, 479.5));
  EXPECT_EQ(formatRig(rig), readText(kRigOfVersionTwo));
}

TEST(RigFile, OneThatNeedsNothingNewStaysAtVersionOne) {
  Rig rig = rigFromTemplate("stereo");
  EXPECT_THAT(formatRig(rig), HasSubstr("version: 1\n"));
  rig.cameras[1].readout_s = 0.1 / 3.0;
  EXPECT_THAT(formatRig(rig), HasSubstr("version: 2\n"));
  EXPECT_EQ(readRig(YamlValue::parse(formatRig(rig), {})).cameras[1].readout_s, 0.1 / 3.0);
}

TEST(RigFile, FaultsInTheNewKeysNameTheLineAndTheRemedy) {
  const auto fault = [](const std::string& from, const std::string& to) {
    return errorOf([&] {
      std::ignore =
          readRig(YamlValue::parse(replaced(readText(kRigOfVersionTwo), from, to), {"rig.yaml"}));
    });
  };
  EXPECT_THAT(fault("-0.024", "24"), AllOf(HasSubstr("rig.yaml:20:"), HasSubstr("-0.2 to 0.2")));
  EXPECT_THAT(fault("deviation_rad", "deviation_deg"), HasSubstr("Did you mean 'deviation_rad'?"));
  EXPECT_THAT(fault("deviation_m: 0.003", "deviation_m: 0"), HasSubstr("out of range"));
  EXPECT_THAT(fault("source: flight", "source: fligth"), HasSubstr("Did you mean 'flight'?"));
  EXPECT_THAT(fault("focal_length", "focal"), HasSubstr("unknown key"));
  EXPECT_THAT(fault(", [-0.5, 479.5]]", "]"),
              AllOf(HasSubstr("rig.yaml:29:"), HasSubstr("has 2 corners")));
  EXPECT_THAT(fault("[300.0, 10.0]", "300.0, 10.0"), HasSubstr("not a pair of numbers"));
  EXPECT_THAT(fault("200.25", "1e9"), HasSubstr("has a corner at"));
  std::string many = "in pixels\n";
  for (std::size_t i = 1; i < kMostMasks; ++i) many += "      - [[0, 0], [9, 0], [0, 9]]\n";
  EXPECT_THAT(fault("in pixels\n", many), HasSubstr("more than 64 masks"));
}

TEST(RigFile, AnOnboardExportHoldsVersionTwo) {
  const Scratch scratch;
  Rig rig = rigOfVersionTwo();
  rig.overlaps.emplace();
  writeExport(prepareExport(rig, {}, ExportFormat::kOnboard), scratch / "onboard");
  EXPECT_EQ(formatRig(loadOnboard(scratch / "onboard").rig), formatRig(rig));
}

TEST(Overlay, AnotherToolsFileKeepsTheMasksAndTheReadout) {
  const Rig base = rigOfVersionTwo();
  Rig chain = base;
  chain.states_modality = false;
  Camera& own = chain.cameras[0];
  own.masks.clear();
  own.readout_s = 0.0;
  own.provenance = {};
  markImported(chain);
  const Camera laid = addTo(base, chain).cameras.at(0);
  EXPECT_EQ(laid.masks, base.cameras[0].masks);
  EXPECT_EQ(laid.readout_s, -0.024);
  EXPECT_EQ(laid.provenance[CameraValue::kReadout].source, ValueSource::kTyped);
  EXPECT_EQ(laid.provenance[CameraValue::kRotation], Provenance{ValueSource::kImported});

  // A global shutter that is stated wins, and masks follow the resolution.
  own.provenance[CameraValue::kReadout] = {ValueSource::kImported};
  std::tie(own.width, own.height) = std::pair(320, 240);
  const Camera halved = layOver(base, chain).cameras.at(0);
  EXPECT_EQ(halved.readout_s, 0.0);
  EXPECT_EQ(halved.masks.at(0).corners.at(2), Vector2d(-0.5, 239.5));
}

TEST(Overlay, ProvenanceFollowsEachValueThatIsTaken) {
  Rig base = rigFromTemplate("stereo");
  for (const CameraValue value : kCameraValues)
    markMeasured(base.cameras[0], value, ValueSource::kBoard, 0.003);
  Rig top = rigFromTemplate("stereo");
  top.body = BodyFrame::kCameras;
  top.cameras[0].lens.reset();
  markMeasured(top.cameras[1], CameraValue::kPosition, ValueSource::kImported, 0.004);
  const Rig laid = layOver(base, top);
  EXPECT_EQ(laid.cameras[0].provenance, base.cameras[0].provenance);
  const PerCameraValue<Provenance>& second = laid.cameras[1].provenance;
  EXPECT_EQ(second[CameraValue::kPosition].source, ValueSource::kImported);
  EXPECT_NEAR(second[CameraValue::kPosition].deviation.value(), 0.005, 1e-12);
  EXPECT_EQ(second[CameraValue::kRotation], Provenance{});
}

TEST(RigEdit, OnlyWhatChangesBecomesTyped) {
  const Camera before = rigOfVersionTwo().cameras[0];
  Camera camera = before;
  camera.lens = camera.lens.value().withPinhole({400.0, 402.0}, {319.5, 239.5});
  camera.body_from_camera.translation.z() = 0.01;
  markTyped(before, camera);
  PerCameraValue<Provenance> expected = before.provenance;
  expected[CameraValue::kFocalLength] = expected[CameraValue::kPosition] = {ValueSource::kTyped};
  EXPECT_EQ(camera.provenance, expected);
}

TEST(RigEdit, ANewCameraIsAGuessWithoutMasks) {
  Rig rig = rigOfVersionTwo();
  addCamera(rig);
  EXPECT_TRUE(rig.cameras[1].masks.empty());
  EXPECT_EQ(rig.cameras[1].readout_s, -0.024);
  EXPECT_THAT(rig.cameras[1].provenance.items, ::testing::Each(Provenance{ValueSource::kTyped}));
  resizeCamera(rig, 0, 320, 240);
  EXPECT_EQ(readRig(YamlValue::parse(formatRig(rig), {})).cameras[0].masks,
            rigOfVersionTwo().cameras[0].masks);
}

}  // namespace
}  // namespace boresight::test
