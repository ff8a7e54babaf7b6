#include <sstream>

#include <fmt/core.h>
#include <nlohmann/json.hpp>
#include <opencv2/calib3d.hpp>

#include "core/onboard/manifest.h"
#include "core/params/params_file.h"
#include "io/exchange/diff.h"
#include "io/exchange/export_rig.h"
#include "io/exchange/lens_refit.h"
#include "io/exchange/rig_templates.h"
#include "io/open/import_rig.h"
#include "tests/support/files.h"
#include "tests/support/numeric.h"

namespace boresight::test {
namespace {

using ::testing::Contains;

std::vector<Lens> lensOfEachModel() {
  return {{LensModel::kRadtan, {458.0, 457.0, 325.0, 238.0, -0.28, 0.07, 2e-4, 2e-5}},
          {LensModel::kRadtan8,
           {458.0, 457.0, 325.0, 238.0, -0.3, 0.11, 2e-4, 2e-5, -0.02, 0.0, 0.0, 0.0}},
          {LensModel::kRadtan8,
           {370.0, 369.0, 323.0, 229.0, 0.75, 0.79, -5e-4, -4e-5, 0.009, 1.01, 0.92, 0.107}},
          {LensModel::kKb4, {290.0, 291.0, 318.0, 243.0, 0.003, 0.0007, -0.002, 0.0002}},
          {LensModel::kDs, {276.0, 277.0, 328.0, 233.0, -0.21, 0.63}},
          {LensModel::kEucm, {400.0, 401.0, 319.0, 241.0, 0.6, 1.1}},
          {LensModel::kOmni, {900.0, 901.0, 319.0, 241.0, 1.4, -0.1, 0.3, 1e-4, -2e-4}},
          {LensModel::kOmni, {900.0, 901.0, 319.0, 241.0, 1.4, 0.0, 0.0, 0.0, 0.0}},
          {LensModel::kFov, {380.0, 381.0, 319.0, 241.0, 0.9}}};
}

/// A stereo pair with nothing in it left at a round value.
Rig awkwardPair() {
  Rig rig = rigFromTemplate("stereo");
  Random random(4);
  const Pose imu_from_pair = randomPose(random);
  for (std::size_t i = 0; i < 2; ++i) {
    Camera& camera = rig.cameras.at(i);
    std::tie(camera.width, camera.height) = std::pair(640, 480);
    camera.lens = lensOfEachModel().front();
    camera.body_from_camera =
        imu_from_pair * Pose{expRotation({0.01, 0.02 * static_cast<double>(i), -0.01}),
                             {0.11 * static_cast<double>(i), 0.002, 0.0}};
    camera.time_offset = -4'321'000;
  }
  rig.overlaps.reset();
  rig.imu = Imu{"/imu/data", 400.0, {1.1e-4, 2.2e-3, 1e-5, 4.4e-3}};
  return rig;
}

class EachFormat : public ::testing::TestWithParam<ExportFormat> {
 protected:
  Rig roundTrip(const Rig& rig) {
    prepared = prepareExport(rig, {}, format, 20.0);
    writeExport(prepared, scratch.path());
    Findings notices;
    Rig back = importRig(scratch.path(), notices);
    EXPECT_EQ(worstSeverity(notices), Severity::kNote) << notices.at(0).text();
    return back;
  }

  ExportFormat format = GetParam();
  Scratch scratch;
  Export prepared;
};

TEST_P(EachFormat, EveryLensComesBackExactlyOrWithinItsStatedError) {
  Rig rig = awkwardPair();
  Random random(5);
  for (const Lens& lens : lensOfEachModel()) {
    for (Camera& camera : rig.cameras) camera.lens = lens;
    const Rig back = roundTrip(rig);
    for (std::size_t i = 0; i < 2; ++i) {
      const auto refit =
          std::ranges::find(prepared.refits, rig.cameras[i].name, &LensRefit::camera);
      const Pose back_from_own =
          back.cameras.at(i).body_from_camera.inverse() * back.cameras[0].body_from_camera *
          rig.cameras[0].body_from_camera.inverse() * rig.cameras[i].body_from_camera;
      double worst_px = 0.0;
      for (int trial = 0; trial < 3000; ++trial) {
        const Vector2d pixel(random.uniform(0.0, 639.0), random.uniform(0.0, 479.0));
        worst_px = std::max(worst_px, (back.cameras[i]
                                           .lens.value()
                                           .project(back_from_own * lens.unproject(pixel).value())
                                           .value() -
                                       pixel)
                                          .norm());
      }
      SCOPED_TRACE(kLensModelNames[lens.model()]);
      if (refit == prepared.refits.end()) {
        EXPECT_LT(worst_px, 1e-6);
        continue;
      }
      EXPECT_THAT(worst_px / refit->worst_px, AllOf(::testing::Gt(0.6), ::testing::Lt(1.02)));
      EXPECT_LT(refit->worst_px, 1.0);
      EXPECT_THAT(prepared.warnings,
                  Contains(HasSubstr(fmt::format("{:.3f} px", refit->worst_px))));
    }
  }
}

TEST_P(EachFormat, TheImuComesBackOrIsSaidToBeLost) {
  Rig rig = awkwardPair();
  ImuCorrection& correction = rig.imu.value().correction.emplace();
  correction.gyro_matrix << 1.01, 0.002, -0.003, 0.004, 0.99, 0.005, -0.006, 0.007, 1.02;
  correction.accel_matrix << 1.01, 0.0, 0.0, 0.004, 0.99, 0.0, -0.006, 0.007, 1.02;
  const Rig back = roundTrip(rig);
  if (format == ExportFormat::kRos || format == ExportFormat::kOpenCv) {
    EXPECT_THAT(prepared.warnings, Contains(HasSubstr("nothing of the IMU")));
    return;
  }
  EXPECT_LT(distance(back.cameras.at(1).body_from_camera, rig.cameras[1].body_from_camera), 1e-12);
  const Imu& imu = back.imu.value();
  EXPECT_EQ(imu.rate_hz, 400.0);
  EXPECT_TRUE(
      Eigen::Vector4d(imu.noise.gyro, imu.noise.accel, imu.noise.gyro_walk, imu.noise.accel_walk)
          .isApprox(Eigen::Vector4d(1.1e-4, 2.2e-3, 1e-5, 4.4e-3)));
  EXPECT_EQ(back.cameras[1].time_offset, format == ExportFormat::kOrbSlam3 ? 0 : -4'321'000);
  ASSERT_EQ(imu.correction.has_value(), format == ExportFormat::kOnboard ||
                                            format == ExportFormat::kBasalt ||
                                            format == ExportFormat::kOpenVins);
  if (format == ExportFormat::kOrbSlam3) {
    EXPECT_THAT(prepared.warnings, Contains(HasSubstr("Add -4.321 ms")));
  }
  if (imu.correction) {
    EXPECT_TRUE(imu.correction->gyro_matrix.isApprox(correction.gyro_matrix) &&
                imu.correction->accel_matrix.isApprox(correction.accel_matrix));
  } else {
    EXPECT_THAT(prepared.warnings, Contains(HasSubstr("scale and misalignment")));
  }
}

TEST_P(EachFormat, NamesStayTextAndInsideTheFolder) {
  Rig rig = awkwardPair();
  rig.cameras[0].name = "../a: \"b\" #\né";
  rig.cameras[0].topic = "/x\": [1]\n# \\";
  const Rig back = roundTrip(rig);
  EXPECT_EQ(back.cameras.size(), 2);
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(scratch.path()), {}),
            std::ssize(prepared.files));
  for (const ExportFile& file : prepared.files) {
    if (!file.text.starts_with("%YAML")) continue;
    const cv::FileStorage storage(scratch / file.name, cv::FileStorage::READ);
    for (const cv::FileNode& topic :
         {storage["image0_topic"],
          storage["cam0"].isMap() ? storage["cam0"]["rostopic"] : cv::FileNode()}) {
      EXPECT_TRUE(topic.empty() || topic.string() == rig.cameras[0].topic) << topic.string();
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Export, EachFormat,
                         ::testing::Values(ExportFormat::kOnboard, ExportFormat::kKalibr,
                                           ExportFormat::kBasalt, ExportFormat::kOpenVins,
                                           ExportFormat::kVinsFusion, ExportFormat::kOrbSlam3,
                                           ExportFormat::kRos, ExportFormat::kOpenCv),
                         [](const auto& each) {
                           std::string name = kExportFormatNames[each.param];
                           std::erase(name, '-');
                           return name;
                         });

// A round trip cannot show a direction or a unit that is wrong both ways.
TEST(Export, TheOtherProgramsParsersFindTheirDirectionsAndUnits) {
  const Scratch scratch;
  const Rig rig = awkwardPair();
  const Vector3d position = rig.cameras[0].body_from_camera.translation;
  const auto open = [&](ExportFormat format, const char* name) {
    writeExport(prepareExport(rig, {}, format, 20.0), scratch.path());
    return cv::FileStorage(scratch / name, cv::FileStorage::READ);
  };
  const cv::FileStorage vins = open(ExportFormat::kVinsFusion, "config.yaml");
  EXPECT_EQ(vins["body_T_cam0"].mat().at<double>(1, 3), position.y());
  EXPECT_DOUBLE_EQ(vins["acc_n"].real(), 2.2e-3 * std::sqrt(800.0));
  EXPECT_DOUBLE_EQ(vins["gyr_w"].real(), 1e-5 * 20.0);
  EXPECT_EQ(vins["td"].real(), -0.004321);
  const cv::FileStorage orb = open(ExportFormat::kOrbSlam3, "config.yaml");
  EXPECT_NEAR(orb["Stereo.T_c1_c2"].mat().at<float>(0, 3), 0.11, 1e-3);
  EXPECT_NEAR(orb["IMU.T_b_c1"].mat().at<float>(1, 3), position.y(), 1e-6);
  EXPECT_TRUE(orb["Camera.fps"].isInt() && orb["Camera1.fx"].isReal() &&
              orb["IMU.Frequency"].isReal() && orb["IMU.GyroWalk"].isReal());
  EXPECT_EQ(
      open(ExportFormat::kOpenVins, "kalibr_imucam_chain.yaml")["cam0"]["T_imu_cam"][1][3].real(),
      position.y());
  EXPECT_EQ(open(ExportFormat::kOpenVins, "estimator_config.yaml")["use_stereo"].string(), "true");
  Rig corrected = rig;
  ImuCorrection& correction =
      corrected.imu.value().correction.emplace(ImuCorrection{.bias = {{1, 2, 3}, {4, 5, 6}}});
  correction.gyro_matrix(0, 1) = 0.25;
  correction.accel_matrix(2, 0) = 0.5;
  const auto basalt = nlohmann::json::parse(
      prepareExport(corrected, {}, ExportFormat::kBasalt).files.at(0).text)["value0"];
  EXPECT_EQ(basalt["T_imu_cam"][0]["py"], position.y());
  EXPECT_EQ(basalt["gyro_bias_std"][2], 1e-5);
  EXPECT_EQ(basalt["calib_gyro_bias"], (nlohmann::json{1, 2, 3, 0, 0, 0, 0.25, 0, 0, 0, 0, 0}));
  EXPECT_EQ(basalt["calib_accel_bias"], (nlohmann::json{4, 5, 6, 0, 0, 0.5, 0, 0, 0}));
  EXPECT_EQ(basalt["cam_time_offset_ns"], -4'321'000);
}

TEST(Export, RosReadsOursBackAndItsRectificationAlignsRows) {
  const Scratch scratch;
  const Rig rig = awkwardPair();
  writeExport(prepareExport(rig, {}, ExportFormat::kRos), scratch.path());
  const Vector3d point = rig.cameras[0].body_from_camera * Vector3d(0.4, -0.3, 2.0);
  std::vector<cv::Point2d> rectified;
  cv::Mat1d projection;
  for (const Camera& camera : rig.cameras) {
    const std::string again = scratch / "again.yml";
    ASSERT_TRUE(shell(fmt::format("/usr/lib/camera_calibration_parsers/convert '{}.yaml' '{}'",
                                  scratch / camera.name, again)));
    const cv::FileStorage file("%YAML:1.0\n" + readText(again),
                               cv::FileStorage::READ | cv::FileStorage::MEMORY);
    const auto matrix = [&](const char* key) {
      std::vector<double> data;
      file[key]["data"] >> data;
      return cv::Mat(data, true).reshape(1, file[key]["rows"]);
    };
    EXPECT_EQ(file["distortion_model"].string(), "plumb_bob");
    const Vector2d pixel = camera.see(camera.body_from_camera.inverse() * point).value();
    std::vector<cv::Point2d> result;
    projection = matrix("projection_matrix");
    cv::undistortPoints(std::vector{cv::Point2d(pixel.x(), pixel.y())}, result,
                        matrix("camera_matrix"), matrix("distortion_coefficients"),
                        matrix("rectification_matrix"), projection);
    rectified.push_back(result.at(0));
  }
  EXPECT_NEAR(rectified[0].y, rectified[1].y, 1e-3);
  EXPECT_NEAR(-projection(0, 3) / (rectified[0].x - rectified[1].x), 2.0, 0.01);
}

TEST(Export, OpenCvReadsThePairAndItsQGivesThePointBack) {
  const Rig rig = awkwardPair();
  const cv::FileStorage storage(prepareExport(rig, {}, ExportFormat::kOpenCv).files.at(0).text,
                                cv::FileStorage::READ | cv::FileStorage::MEMORY);
  const Vector3d point(0.3, -0.2, 2.0);
  std::array<cv::Point2d, 2> rectified;
  for (std::size_t i = 0; i < 2; ++i) {
    const auto own = [&](const char* stem) { return storage[stem + std::to_string(i + 1)].mat(); };
    const Camera& camera = rig.cameras[i];
    const Vector2d pixel =
        camera.see(camera.body_from_camera.inverse() * (rig.cameras[0].body_from_camera * point))
            .value();
    std::vector<cv::Point2d> pixels;
    cv::projectPoints(std::vector{cv::Point3d(0.3, -0.2, 2.0)},
                      i == 0 ? cv::Mat(cv::Matx33d::eye()) : storage["R"].mat(),
                      i == 0 ? cv::Mat(cv::Vec3d()) : storage["T"].mat(), own("M"), own("D"),
                      pixels);
    EXPECT_LT(cv::norm(pixels.at(0) - cv::Point2d(pixel.x(), pixel.y())), 1e-6);
    cv::undistortPoints(std::vector{pixels.at(0)}, pixels, own("M"), own("D"), own("R"), own("P"));
    rectified.at(i) = pixels.at(0);
  }
  EXPECT_NEAR(rectified[0].y, rectified[1].y, 1e-3);
  const cv::Vec4d back =
      cv::Matx44d(storage["Q"].mat()) *
      cv::Vec4d(rectified[0].x, rectified[0].y, rectified[0].x - rectified[1].x, 1.0);
  EXPECT_LT(cv::norm(cv::Vec3d(back[0], back[1], back[2]) / back[3] -
                     cv::Matx33d(storage["R1"].mat()) * cv::Vec3d(0.3, -0.2, 2.0)),
            1e-3);
}

/// The numbers after the first `label` that follows `anchor`.
Vector3d numbersAfter(const std::string& text, const std::string& anchor,
                      const std::string& label) {
  std::istringstream stream(text.substr(text.find(label, text.find(anchor)) + label.size()));
  Vector3d numbers;
  stream >> numbers.x() >> numbers.y() >> numbers.z();
  return numbers;
}

TEST(Export, TheUrdfIsOneTreeWhoseOpticalFramesAreTheCameras) {
  const Scratch scratch;
  Rig rig = awkwardPair();
  rig.cameras[0].name = "<a \"b\">";
  // Straight down, where roll and yaw fall together.
  rig.cameras[1].body_from_camera.rotation =
      expRotation({0.0, 0.0, 0.4}) * expRotation({kPi, 0.0, 0.0});
  rig.imu.value().airframe_from_imu = Quaterniond::Identity();
  const Export prepared = prepareExport(rig, {}, ExportFormat::kUrdf);
  writeExport(prepared, scratch.path());
  EXPECT_TRUE(shell("check_urdf '" + scratch / "rig.urdf" + "' | grep 'root Link: base_link'"));
  const std::string& urdf = prepared.files.at(0).text;
  const auto joint = [&](const std::string& child) {
    const Vector3d angles = numbersAfter(urdf, child + "_joint", "rpy=\"");
    return Pose{expRotation(angles.z() * Vector3d::UnitZ()) *
                    expRotation(angles.y() * Vector3d::UnitY()) *
                    expRotation(angles.x() * Vector3d::UnitX()),
                numbersAfter(urdf, child + "_joint", "xyz=\"")};
  };
  EXPECT_LT(distance(joint("_a__b___link") * joint("_a__b___optical_frame"),
                     rig.cameras[0].body_from_camera),
            1e-7);
  EXPECT_LT(
      distance(joint("cam1_link") * joint("cam1_optical_frame"), rig.cameras[1].body_from_camera),
      1e-7);
  EXPECT_TRUE((joint("cam1_link").rotation * Vector3d::UnitX()).isApprox(-Vector3d::UnitZ(), 1e-7));
  EXPECT_TRUE((joint("imu_link").rotation * Vector3d::UnitZ()).isApprox(-Vector3d::UnitZ(), 1e-7));
  EXPECT_THAT(prepared.files.at(1).text,
              HasSubstr("--qx -0.500000000 --qy 0.500000000 --qz -0.500000000 --qw 0.500000000 "
                        "--frame-id cam1_link --child-frame-id cam1_optical_frame"));
  EXPECT_THAT(
      prepared.files.at(2).text,
      HasSubstr("-0.500000000 0.500000000 -0.500000000 0.500000000 cam1_link cam1_optical_frame"));
}

TEST(Export, WhatTheOtherProgramAssumesIsChecked) {
  Rig rig = awkwardPair();
  const auto warnings = [&](ExportFormat format) {
    return joinNames(prepareExport(rig, {}, format, 20.0).warnings);
  };
  for (Camera& camera : rig.cameras) camera.topic = '/' + camera.name;
  EXPECT_EQ(warnings(ExportFormat::kOpenVins), "");
  EXPECT_THAT(prepareExport(rig, {}, ExportFormat::kOpenVins).files.at(0).text,
              AllOf(HasSubstr("\nuse_imuavg:"), HasSubstr("\nuse_rk4int:"),
                    HasSubstr("\nmulti_threading:")));
  rig.cameras[1].body_from_camera =
      rig.cameras[0].body_from_camera * Pose{Quaterniond::Identity(), {0.0, 0.1, 0.0}};
  EXPECT_THAT(warnings(ExportFormat::kOrbSlam3), HasSubstr("matches along the rows"));
  rig.cameras[1].modality = Modality::kThermal;
  EXPECT_THAT(warnings(ExportFormat::kOpenVins), HasSubstr("must be triggered together"));
  rig.imu.value().correction.emplace().gyro_matrix(0, 0) = 1.01;
  EXPECT_THAT(warnings(ExportFormat::kOpenVins), HasSubstr("only from version 2.7"));
  rig.cameras[0].lens = Lens(LensModel::kKb4, {190.0, 190.0, 320.0, 240.0, 0.0, 0.0, 0.0, 0.0});
  for (const ExportFormat format :
       {ExportFormat::kOpenVins, ExportFormat::kVinsFusion, ExportFormat::kOrbSlam3,
        ExportFormat::kRos, ExportFormat::kOpenCv})
    EXPECT_THAT(warnings(format), HasSubstr("of cam0 reach 90 degrees"));
}

TEST(Export, WhatAFormatCannotHoldIsSaidOrRefused) {
  Rig rig = rigFromTemplate("pairs-45");
  rig.cameras[1].time_offset = 2 * kMillisecond;
  const auto warnings = [&](ExportFormat format) {
    return prepareExport(rig, {}, format).warnings;
  };
  EXPECT_THAT(
      warnings(ExportFormat::kVinsFusion),
      AllOf(Contains(HasSubstr("not cam2, cam3")), Contains(HasSubstr("differs by 2.000 ms"))));
  EXPECT_THAT(warnings(ExportFormat::kOrbSlam3),
              Contains(HasSubstr("Camera.fps is set for 30 Hz")));
  rig = awkwardPair();
  rig.cameras[0].lens = lensOfEachModel().at(3);
  const Export mixed = prepareExport(rig, {}, ExportFormat::kOrbSlam3);
  EXPECT_THAT(mixed.warnings, Contains(HasSubstr("first one's k1 to k4")));
  EXPECT_THAT(mixed.files.at(0).text, HasSubstr("Camera2.k1: 0.003\n"));
  rig.imu.reset();
  EXPECT_THAT(warnings(ExportFormat::kVinsFusion), Contains(HasSubstr("without an IMU")));
  EXPECT_THAT(errorOf([&] { warnings(ExportFormat::kOpenVins); }),
              HasSubstr("OpenVINS needs an IMU"));
  rig.cameras[1].width = 320;
  EXPECT_THAT(errorOf([&] { warnings(ExportFormat::kOrbSlam3); }), HasSubstr("one image size"));
}

TEST(Export, TheDiffShowsWhatWouldBeLost) {
  Scratch scratch;
  const Export prepared = prepareExport(awkwardPair(), {}, ExportFormat::kOpenVins);
  EXPECT_EQ(diffExport(prepared, scratch.path()), "");
  writeExport(prepared, scratch.path());
  EXPECT_EQ(diffExport(prepared, scratch.path()), "");
  scratch.write("estimator_config.yaml",
                replaced(prepared.files.at(0).text, "num_pts: 200", "num_pts: 333"));
  EXPECT_THAT(
      diffExport(prepared, scratch.path()),
      AllOf(HasSubstr("estimator_config.yaml\n"), HasSubstr("\n-num_pts: 333\n+num_pts: 200\n")));
}

TEST(Export, PatchTurnsOneTextIntoTheOtherByOurDiff) {
  Scratch scratch;
  Random random(2);
  for (int trial = 0; trial < 20; ++trial) {
    std::string before;
    std::string after = "first\n";
    for (int line = 0; line < 3 * trial; ++line) {
      const std::string text = std::to_string(random.bits() % 9) + '\n';
      if (random.uniform() < 0.9) before += text;
      if (random.uniform() < 0.9) after += text;
    }
    ASSERT_TRUE(shell(fmt::format("patch --fuzz=0 '{}' '{}'", scratch.write("text", before),
                                  scratch.write("diff", unifiedDiff(before, after)))));
    EXPECT_EQ(readText(scratch / "text"), after);
  }
}

TEST(Export, TheManifestGuardsTheOnboardFolder) {
  EXPECT_EQ(sha256Of("abc"),
            "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");  // FIPS 180-2
  Scratch scratch;
  std::filesystem::copy(BORESIGHT_SOURCE_DIR "/tests/fixtures/onboard-v1", scratch.path());
  EXPECT_EQ(loadOnboard(scratch.path()).params.smoother.keyframes, 9);
  EXPECT_EQ(loadOnboard(scratch.path()).rig.cameras.size(), 2);
  scratch.write("rig.yaml", readText(scratch / "rig.yaml") + "# edited\n");
  EXPECT_THAT(errorOf([&] { std::ignore = loadOnboard(scratch.path()); }),
              HasSubstr("rig.yaml: it has changed"));
  Findings notices;
  EXPECT_EQ(importRig(scratch.path(), notices).cameras.size(), 2);
  EXPECT_EQ(notices.at(0).kind, "changed_export");
  scratch.write("manifest.yaml",
                replaced(readText(scratch / "manifest.yaml"), "version: 1", "version: 2"));
  EXPECT_THAT(errorOf([&] { std::ignore = loadOnboard(scratch.path()); }),
              HasSubstr("Update Boresight"));
}

TEST(Export, TheShippedPresetHoldsTheDefaults) {
  EXPECT_EQ(readText(BORESIGHT_SOURCE_DIR "/config/presets/default.yaml"), formatParams({}));
}

}  // namespace
}  // namespace boresight::test
