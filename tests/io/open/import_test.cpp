#include <opencv2/calib3d.hpp>

#include "core/params/params.h"
#include "core/text/yaml.h"
#include "io/board/target.h"
#include "io/exchange/export_rig.h"
#include "io/exchange/lens_refit.h"
#include "io/open/import_rig.h"
#include "tests/support/files.h"
#include "tests/support/numeric.h"

namespace boresight::test {
namespace {

class ImportTest : public ::testing::Test {
 protected:
  Rig fromText(const std::string& text) {
    return importRig(scratch.write("calibration", text), notices);
  }
  Rig sample(const std::string& name) { return importRig(realData("formats/" + name), notices); }
  static Vector3d baseline(const Rig& rig) {
    return (rig.cameras.at(0).body_from_camera.inverse() * rig.cameras.at(1).body_from_camera)
        .translation;
  }

  Scratch scratch;
  Findings notices;
};

constexpr const char* kOakText = R"({"cameraData": [
	[2, {"width": 640, "height": 400, "cameraType": 1, "intrinsicMatrix": [[300, 0, 320], [0, 300, 200], [0, 0, 1]],
		"distortionCoeff": [0.01, 0, 0, 0, 9], "extrinsics": {"toCameraSocket": -1, "rotationMatrix": []}}],
	[1, {"width": 640, "height": 400, "intrinsicMatrix": [[400, 0, 320], [0, 400, 200], [0, 0, 1]],
		"distortionCoeff": [0.5, 0.1, 0, 0, 0, 0.6, 0.1, 0, 0, 0, 0, 0, 0.002, -0.001],
		"extrinsics": {"toCameraSocket": 2, "rotationMatrix": [[1, 0, 0], [0, 1, 0], [0, 0, 1]], "translation": {"x": -7.5, "y": 0, "z": 0}}}]],
	"imuExtrinsics": {"toCameraSocket": 1, "rotationMatrix": [[0, -1, 0], [1, 0, 0], [0, 0, 1]], "translation": {"x": 2, "y": 0, "z": 0}}})";

std::string chainOf(const std::string& topic, const std::string& size = "640, 480") {
  return fmt::format(
      "cam0:\n  T_cam_imu: [[1, 0, 0, 0.1], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]\n"
      "  camera_model: omni\n  intrinsics: [-0.1, 400, 400, 320, 240]\n  distortion_model: none\n"
      "  resolution: [{}]\n  rostopic: {}\n",
      size, topic);
}

TEST_F(ImportTest, ALaterFileAddsACameraUnlessItIsTheSameDevice) {
  const auto merged = [&](const std::string& topic) {
    const std::array<std::filesystem::path, 2> files{scratch.write("a", chainOf("/nose/image_raw")),
                                                     scratch.write("b", chainOf(topic))};
    return importRigs(files, notices).value();
  };
  EXPECT_EQ(merged("/nose/image_mono").cameras.size(), 1);
  EXPECT_THAT(notices.at(0).text(), HasSubstr("replaces the calibration of cam0"));
  const Rig both = merged("/tail/image_raw");
  EXPECT_EQ(both.cameraNames(), (std::vector<std::string>{"cam0", "cam1"}));
  EXPECT_EQ(both.cameras.at(1).topic, "/tail/image_raw");
  EXPECT_THAT(notices.at(1).text(), HasSubstr("added as cam1"));
}

TEST_F(ImportTest, AnImagePastTheLimitAndAMissingNoiseKeyAreNamed) {
  EXPECT_THAT(errorOf([&] { fromText(chainOf("/a", "16000, 16000")); }),
              HasSubstr("64 megapixels"));
  EXPECT_THAT(errorOf([&] { fromText("gyroscope_noise_density: 1.0e-4\n"); }),
              HasSubstr("update_rate"));
}

TEST_F(ImportTest, KalibrIsGivenNoLensThatItRefuses) {
  const Rig rig = fromText(chainOf("/a"));
  const Export exported = prepareExport(rig, {}, ExportFormat::kKalibr, std::nullopt);
  const Lens lens = fromText(exported.files.at(0).text).cameras.at(0).lens.value();
  EXPECT_TRUE(lens.model() != LensModel::kOmni || lens.parameters()[4] >= 0.0);
  EXPECT_LT(worstErrorPx(lens, raysOf(rig.cameras[0], 8, kPi)), 0.1);
  EXPECT_EQ(exported.refits.size(), 1);
}

TEST_F(ImportTest, BasaltsFileIsOfCamerasAloneUntilItsImuStepHasRun) {
  const auto basalt = [&](double position_m, double rate_hz) {
    return fromText(fmt::format(
        R"({{"value0": {{"T_imu_cam": [{{"px": {}, "py": 0, "pz": 0, "qx": 0, "qy": 0, "qz": 0, "qw": 1}}],
        "intrinsics": [{{"camera_type": "pinhole", "intrinsics": {{"fx": 300, "fy": 300, "cx": 160, "cy": 120}}}}],
        "resolution": [[320, 240]], "calib_accel_bias": [0, 0, 0, 0, 0, 0, 0, 0, 0],
        "calib_gyro_bias": [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0], "imu_update_rate": {},
        "accel_noise_std": [0.1, 0.1, 0.1], "gyro_noise_std": [0.1, 0.1, 0.1], "accel_bias_std": [0.1, 0.1, 0.1],
        "gyro_bias_std": [0.1, 0.1, 0.1], "cam_time_offset_ns": 0}}}})",
        position_m, rate_hz));
  };
  EXPECT_EQ(basalt(0.02, 200.0).body, BodyFrame::kImu);
  EXPECT_TRUE(notices.empty());
  for (const double rate_hz : {200.0, 0.0}) {
    const Rig rig = basalt(0.0, rate_hz);
    EXPECT_EQ(rig.body, BodyFrame::kCameras);
    EXPECT_FALSE(rig.imu);
  }
  EXPECT_EQ(notices.at(0).kind, "cameras_only");
}

TEST_F(ImportTest, OakLinksAreInCentimetresAndItsTiltIsRefitted) {
  const Rig rig = fromText(kOakText);
  EXPECT_EQ(rig.cameraNames(), (std::vector<std::string>{"left", "right"}));
  EXPECT_TRUE(baseline(rig).isApprox(Vector3d(0.075, 0, 0)));
  EXPECT_EQ(rig.body, BodyFrame::kImu);
  EXPECT_TRUE((rig.cameras[0].body_from_camera.inverse() * Vector3d::UnitX())
                  .isApprox(Vector3d(0.02, 1, 0)));
  EXPECT_EQ(rig.cameras[1].lens.value().model(), LensModel::kKb4);
  std::vector<cv::Point2d> pixel;
  cv::projectPoints(
      std::vector{cv::Point3d(0.7, -0.4, 1.0)}, cv::Vec3d(), cv::Vec3d(),
      cv::Matx33d(400, 0, 320, 0, 400, 200, 0, 0, 1),
      std::vector{0.5, 0.1, 0.0, 0.0, 0.0, 0.6, 0.1, 0.0, 0.0, 0.0, 0.0, 0.0, 0.002, -0.001},
      pixel);
  EXPECT_LT(
      (rig.cameras[0].see({0.7, -0.4, 1.0}).value() - Vector2d(pixel[0].x, pixel[0].y)).norm(),
      0.2);
  EXPECT_EQ(notices.at(0).kind, "lens_refit");
  EXPECT_THAT(errorOf([&] {
                fromText(replaced(kOakText, R"("toCameraSocket": 2)", R"("toCameraSocket": 1)"));
              }),
              HasSubstr("in a circle"));
}

TEST_F(ImportTest, JsonMayHaveCommentsAndEscapes) {
  const std::string file =
      scratch.write("a.json", "// by hand\r\n{\"name\":\"\\ud83d\\ude81 \\u00e9 \\\\ud83d\"}");
  EXPECT_EQ(YamlValue::load(file).at("name").text(), "🚁 é \\ud83d");
}

TEST_F(ImportTest, OlderLayoutsOfOrbSlamAndVins) {
  const Rig orb = fromText(
      "%YAML:1.0\nCamera.fx: 400.\nCamera.fy: 400.\nCamera.cx: 320\nCamera.cy: 240\nCamera.width: "
      "640\nCamera.height: 480\nCamera.bf: 48.0\n");
  EXPECT_TRUE(baseline(orb).isApprox(Vector3d(0.12, 0, 0)));
  const Rig vins = fromText(R"(%YAML:1.0
model_type: PINHOLE
image_width: 640
image_height: 480
projection_parameters: {fx: 400, fy: 401, cx: 320, cy: 240}
distortion_parameters: {k1: -0.1, k2: 0, p1: 0, p2: 0}
extrinsicRotation: !!opencv-matrix
  data:[0, -1, 0, 1, 0, 0, 0, 0, 1]
extrinsicTranslation: !!opencv-matrix
  data: [0.1, 0.2, 0.3]
acc_n: 0.04
gyr_n: 0.004
acc_w: 0.001
gyr_w: 0.0001
td: 0.005
)");
  EXPECT_TRUE(
      (vins.cameras.at(0).body_from_camera * Vector3d::UnitX()).isApprox(Vector3d(0.1, 1.2, 0.3)));
  EXPECT_DOUBLE_EQ(vins.imu.value().noise.accel, 0.002);
  EXPECT_EQ(vins.cameras[0].time_offset, 5 * kMillisecond);
  EXPECT_EQ(notices.at(0).kind, "assumed_rate");
}

TEST_F(ImportTest, LimitsOfYamlAreStatedAndKept) {
  const auto refusal = [&](const std::string& text) { return errorOf([&] { fromText(text); }); };
  EXPECT_THAT(refusal("cam0: " + std::string(70, '[') + std::string(70, ']')),
              HasSubstr(":1: past the limit of 64 levels"));
  EXPECT_THAT(refusal(std::string(900'000, '[')), HasSubstr("limit of 64 levels"));
  std::string aliases = "a: &a [1]\nb: [*a";
  for (int i = 0; i < 300; ++i) aliases += ", *a";
  EXPECT_THAT(refusal(aliases + "]"), HasSubstr(":2: past the limit of 256 aliases"));
  EXPECT_THAT(refusal("cam0: &self {resolution: *self}"), HasSubstr("must be a list"));
  EXPECT_THAT(refusal(std::string(3'000'000, '\n')), HasSubstr("limit of 2 MiB"));
}

TEST_F(ImportTest, ANameThatIsNotUnicodeIsPointedOut) {
  const Rig rig = fromText(
      "cameras:\n- name: c\xE1mara\n  resolution: [64, 48]\n  body_from_camera: {translation_m: "
      "[0, 0, 0], rotation_wxyz: [1, 0, 0, 0]}\n");
  EXPECT_EQ(rig.cameras.at(0).name, "cámara");
  EXPECT_THAT(notices.at(0).text(), HasSubstr(":2: it is not Unicode"));
}

TEST_F(ImportTest, EveryToolsEurocIsTheSameRig) {
  SKIP_WITHOUT_REAL_DATA();
  const Rig published = importRig(realData("logs/euroc-mh01-stereo"), notices);
  // Basalt's and VINS-Fusion's lenses are calibrations of their own.
  for (const auto& [name, pose_limit, pixel_limit] :
       {std::tuple("openvins/euroc_mav", 1e-9, 1e-9),
        {"orbslam3/EuRoC.yaml", 1e-6, 1e-9},
        {"vins_fusion/euroc/euroc_stereo_imu_config.yaml", 1e-9, 8.0},
        {"basalt/euroc_ds_calib.json", 0.02, 4.0},
        {"basalt/euroc_eucm_calib.json", 0.02, 4.0}}) {
    const Rig rig = sample(name);
    for (std::size_t i = 0; i < 2; ++i) {
      EXPECT_LT(distance(rig.cameras.at(i).body_from_camera, published.cameras[i].body_from_camera),
                pose_limit)
          << name;
      EXPECT_LT((rig.cameras[i].see({0.4, 0.3, 1.0}).value() -
                 published.cameras[i].see({0.4, 0.3, 1.0}).value())
                    .norm(),
                pixel_limit)
          << name;
    }
    EXPECT_EQ(rig.imu.value().rate_hz, 200.0);
  }
  const std::filesystem::path sensors = realData("logs/euroc-mh01-stereo/mav0");
  const Rig parts =
      importRigs(std::array{sensors / "cam0/sensor.yaml", sensors / "cam1/sensor.yaml",
                            sensors / "imu0/sensor.yaml"},
                 notices)
          .value();
  EXPECT_TRUE(baseline(parts).isApprox(baseline(published)) && parts.imu);
}

TEST_F(ImportTest, EverySampleOpensOrIsDeclinedForWhatItIs) {
  SKIP_WITHOUT_REAL_DATA();
  for (const char* tool : {"basalt", "depthai", "kalibr", "kitti", "openvins", "orbslam3",
                           "ros_camera_info", "vins_fusion"}) {
    for (const auto& entry :
         std::filesystem::recursive_directory_iterator(realData("formats") / tool)) {
      const std::string name = entry.path().filename();
      const std::string refusal =
          entry.is_directory() ? ""
                               : errorOf([&] { std::ignore = importRig(entry.path(), notices); });
      if (name == "aprilgrid_6x6.json" || name == "euroc_config.json") {
        EXPECT_THAT(refusal, HasSubstr(name == "euroc_config.json" ? "Basalt's settings"
                                                                   : "a calibration target"));
      } else {
        EXPECT_EQ(refusal, "");
      }
    }
  }
  EXPECT_EQ(readTarget(YamlValue::load(realData("formats/basalt/aprilgrid_6x6.json"))).columns, 6);
  EXPECT_NEAR(baseline(sample("depthai/oak_d_early_v6.json")).x(), 0.0749, 1e-4);
  EXPECT_NEAR(baseline(sample("ros_camera_info")).norm(), 242.47655 / 833.04045, 1e-6);
  EXPECT_NEAR(baseline(sample("kitti/odometry_00/calib.txt")).x(), 0.5372, 1e-4);
  EXPECT_TRUE(
      baseline(sample("orbslam3/TUM-VI.yaml")).isApprox(baseline(sample("openvins/tum_vi")), 1e-3));
  // KITTI's IMU has x forward and z up, and sits behind and below the cameras.
  const Pose kitti = sample("kitti/raw/calib_imu_to_velo.txt").cameras.at(0).body_from_camera;
  EXPECT_TRUE(kitti.translation.isApprox(Vector3d(1.08, -0.32, 0.72), 0.03) &&
              (kitti.rotation * Vector3d::UnitZ()).x() > 0.999);
}

}  // namespace
}  // namespace boresight::test
