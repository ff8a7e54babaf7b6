#include "core/base/random.h"
#include "io/codecs/image_file.h"
#include "io/exchange/export_rig.h"
#include "io/exchange/mask_image.h"
#include "io/exchange/rig_templates.h"
#include "io/folders/euroc_writer.h"
#include "io/open/import_rig.h"
#include "tests/support/files.h"
#include "tests/support/flights.h"

namespace boresight::test {
namespace {

constexpr const char* kRollingChain = R"(cam0:
  camera_model: pinhole
  intrinsics: [400, 401, 320, 240]
  distortion_model: radtan
  distortion_coeffs: [0, 0, 0, 0]
  line_delay: 5.0e-05
  resolution: [640, 481]
)";

class RigExchange : public ::testing::Test {
 protected:
  Camera imported(const std::string& text) {
    return importRig(scratch.write("file.yaml", text), notices).cameras.at(0);
  }
  Rig roundTrip(const Rig& rig, ExportFormat format) {
    prepared = prepareExport(rig, {}, format, 20.0);
    writeExport(prepared, scratch / kExportFormatNames[format]);
    return importRig(scratch / kExportFormatNames[format], notices);
  }

  Scratch scratch;
  Findings notices;
  Export prepared;
};

Rig rigWithMask() {
  Rig rig = rigFromTemplate("stereo");
  rig.cameras[1].masks = {{{{-0.5, 300.0}, {250.0, 380.0}, {120.0, 600.0}, {-0.5, 600.0}}}};
  return rig;
}

std::size_t differingPixels(const Image& a, const Image& b) {
  std::size_t count = 0;
  for (std::size_t i = 0; i < a.pixels.size(); ++i) count += a.pixels[i] == b.pixels.at(i) ? 0 : 1;
  return count;
}

TEST_F(RigExchange, KalibrsLineDelayIsForEachStepBetweenRows) {
  const Camera camera = imported(kRollingChain);
  EXPECT_DOUBLE_EQ(camera.readout_s, 0.024);
  EXPECT_DOUBLE_EQ(
      imported(replaced(kRollingChain, "line_delay: 5.0e-05", "line_delay_nanoseconds: -50000"))
          .readout_s,
      -0.024);
  EXPECT_THAT(errorOf([&] { imported(replaced(kRollingChain, "5.0e-05", "50")); }),
              AllOf(HasSubstr("file.yaml:6:"), HasSubstr("Check its unit")));
}

TEST_F(RigExchange, OnlyWhatAFileStatesCountsAsImported) {
  const Provenance stated{ValueSource::kImported};
  // One camera without an IMU has no pose and no clock to be against.
  EXPECT_EQ(imported(kRollingChain).provenance,
            (PerCameraValue<Provenance>{{{{}, stated, {}, {}, stated, stated}}}));
  for (std::size_t i = 1; i < static_cast<std::size_t>(ExportFormat::kPx4); ++i) {
    const auto format = static_cast<ExportFormat>(i);
    if (format == ExportFormat::kUrdf) continue;  // It has no lenses, and is not read.
    const bool timed = format != ExportFormat::kOrbSlam3 && format != ExportFormat::kRos &&
                       format != ExportFormat::kOpenCv;
    EXPECT_EQ(roundTrip(rigFromTemplate("stereo"), format).cameras.at(1).provenance,
              (PerCameraValue<Provenance>{
                  {{timed ? stated : Provenance{}, {}, stated, stated, stated, stated}}}))
        << kExportFormatNames[format];
  }
  EXPECT_EQ(rigFromTemplate("stereo").cameras[0].provenance, PerCameraValue<Provenance>{});
}

TEST_F(RigExchange, ALogsCalibrationIsImportedUnlessItIsSimulated) {
  Scenario scenario = smallScenario("mono", 0.2);
  scenario.rig.cameras[0].readout_s = 0.02;
  writeEurocLog(*simulate(scenario), scratch / "log", Executor(1));
  const Camera simulated = importRig(scratch / "log", notices).cameras.at(0);
  EXPECT_EQ(simulated.readout_s, 0.02);
  EXPECT_EQ(simulated.provenance, PerCameraValue<Provenance>{});
  std::filesystem::remove(scratch / "log/mav0/SIMULATED.txt");
  EXPECT_THAT(importRig(scratch / "log", notices).cameras.at(0).provenance.items,
              ::testing::Each(Provenance{ValueSource::kImported}));
}

TEST_F(RigExchange, VinsMonosReadoutSpansTheImagesHeight) {
  const std::string text = R"(%YAML:1.0
model_type: PINHOLE
image_width: 640
image_height: 480
projection_parameters: {fx: 400, fy: 400, cx: 320, cy: 240}
distortion_parameters: {k1: 0, k2: 0, p1: 0, p2: 0}
rolling_shutter: 1
rolling_shutter_tr: 0.048
)";
  EXPECT_DOUBLE_EQ(imported(text).readout_s, 0.0479);
  EXPECT_EQ(imported(replaced(text, "rolling_shutter: 1", "rolling_shutter: 0")).readout_s, 0.0);
}

TEST_F(RigExchange, EachExportKeepsAReadoutAndMasksOrSaysThatTheyAreLost) {
  Rig rig = rigWithMask();
  rig.cameras[1].readout_s = -0.024;
  for (std::size_t i = 0; i < static_cast<std::size_t>(ExportFormat::kPx4); ++i) {
    const auto format = static_cast<ExportFormat>(i);
    if (format == ExportFormat::kUrdf) continue;  // It has no lenses, and is not read.
    SCOPED_TRACE(kExportFormatNames[format]);
    const Camera back = roundTrip(rig, format).cameras.at(1);
    const std::string warnings = joinNames(prepared.warnings);
    const bool has_readout = format == ExportFormat::kOnboard || format == ExportFormat::kKalibr;
    EXPECT_DOUBLE_EQ(back.readout_s, has_readout ? -0.024 : 0.0);
    EXPECT_EQ(warnings.find("-24.000 ms are lost") == std::string::npos, has_readout);
    const bool has_masks = format == ExportFormat::kOnboard || format == ExportFormat::kOpenVins;
    EXPECT_EQ(back.masks.size(), has_masks ? 1 : 0);
    EXPECT_EQ(warnings.find("those of cam1 are dropped") == std::string::npos, has_masks);
  }
}

TEST_F(RigExchange, OpenVinsGetsAnImageForEveryCameraThatIsWhiteWhereItIsMasked) {
  const Rig rig = rigWithMask();
  const Rig back = roundTrip(rig, ExportFormat::kOpenVins);
  EXPECT_EQ(worstSeverity(notices), Severity::kNote);
  EXPECT_TRUE(isCalibrationFolder(scratch / "openvins"));
  EXPECT_THAT(readText(scratch / "openvins/estimator_config.yaml"),
              HasSubstr("use_mask: true\nmask0: \"mask0.png\"\nmask1: \"mask1.png\"\n"));
  const Image image = readImageFile(scratch / "openvins/mask1.png");
  std::size_t wrong = 0;
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x)
      wrong += (image.row(y)[x] == 255) == anyCovers(rig.cameras[1].masks, Vector2d(x, y)) ? 0 : 1;
  }
  EXPECT_LT(wrong, 20);  // Those whose centre lies on an edge.
  EXPECT_TRUE(back.cameras[0].masks.empty());
  EXPECT_LT(differingPixels(paintMasks(back.cameras[1].masks, image.width, image.height), image),
            300);
  EXPECT_LE(back.cameras[1].masks.at(0).corners.size(), 8);

  scratch.write("openvins/mask1.png", encodePng(Image(100, 100, 8)));
  std::filesystem::remove(scratch / "openvins/mask0.png");
  EXPECT_TRUE(importRig(scratch / "openvins", notices).cameras.at(1).masks.empty());
  std::erase_if(notices, [](const Finding& notice) { return notice.severity == Severity::kNote; });
  ASSERT_EQ(notices.size(), 2);
  EXPECT_THAT(notices[0].text(), AllOf(HasSubstr("mask0.png"), HasSubstr("cam0 gets no mask")));
  EXPECT_THAT(notices[1].text(), HasSubstr("the mask is 100 x 100"));
}

TEST(MaskImage, AFisheyesRingKeepsItsHoleAndASpeckItsPixel) {
  Image ring(512, 512, 8);
  for (int y = 0; y < 512; ++y) {
    for (int x = 0; x < 512; ++x) ring.row(y)[x] = std::hypot(x - 255, y - 250) > 230.0 ? 255 : 0;
  }
  ring.row(200)[200] = 255;
  const TracedMasks traced = traceMasks(ring);
  ASSERT_EQ(traced.masks.size(), 2);
  for (const Vector2d& pixel : {Vector2d(0, 0), Vector2d(511, 511), Vector2d(200, 200)})
    EXPECT_TRUE(anyCovers(traced.masks, pixel)) << pixel.transpose();
  for (int degrees = 0; degrees < 360; degrees += 5) {
    const Vector2d way(std::cos(degrees * kDegree), std::sin(degrees * kDegree));
    EXPECT_FALSE(anyCovers(traced.masks, Vector2d(255, 250) + 226.0 * way));
    EXPECT_TRUE(anyCovers(traced.masks, Vector2d(255, 250) + 232.0 * way));
  }
}

TEST(MaskImage, TooMuchDetailIsWidenedUntilItFits) {
  Random random(3);
  Image specks(640, 480, 16);
  for (int i = 0; i < 3000; ++i)
    specks.row(static_cast<int>(random.bits() % 200))[random.bits() % 300] = 65535;
  const TracedMasks traced = traceMasks(specks);
  EXPECT_GT(traced.tolerance_px, kFinestTracePx);
  EXPECT_LE(traced.masks.size(), kMostMasks);
  for (const Mask& mask : traced.masks)
    EXPECT_THAT(mask.corners.size(), AllOf(::testing::Ge(3), ::testing::Le(kMostMaskCorners)));
  const Image painted = paintMasks(traced.masks, 640, 480);
  for (std::size_t i = 0; i < specks.pixels.size(); ++i)
    ASSERT_TRUE(specks.pixels[i] == 0 || painted.pixels[i] == 255) << i;
  EXPECT_FALSE(anyCovers(traced.masks, {400.0, 300.0}));
}

}  // namespace
}  // namespace boresight::test
