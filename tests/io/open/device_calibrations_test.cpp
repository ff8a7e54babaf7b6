#include <fmt/core.h>
#include <opencv2/calib3d.hpp>

#include "core/params/params.h"
#include "core/rig/camera_modes.h"
#include "core/rig/overlay.h"
#include "core/text/strings.h"
#include "io/exchange/export_rig.h"
#include "io/log/playback.h"
#include "io/open/import_rig.h"
#include "io/open/open_log.h"
#include "tests/support/devices.h"
#include "tests/support/files.h"
#include "tests/support/numeric.h"

namespace boresight::test {
namespace {

using ::testing::ElementsAre;

class DeviceCalibration : public ::testing::Test {
 protected:
  Rig read(const std::vector<std::filesystem::path>& files) {
    notices.clear();
    return importRigs(files, notices).value();
  }
  Rig readAsFile(const std::string& text) { return read({scratch.write("calibration.txt", text)}); }
  std::string refusalOf(const std::string& text) {
    return errorOf([&] { readAsFile(text); });
  }

  /// The rig as it reads uncalibrated streams of that size on these topics.
  static Rig over(const Rig& rig, const std::vector<std::string>& topics, int width, int height) {
    Rig logged;
    logged.body = BodyFrame::kCameras;
    for (const std::string& topic : topics)
      logged.cameras.push_back({topic, topic, Modality::kVisual, width, height, {}, {}});
    return layOver(logged, rig);
  }
  static Pose between(const Rig& rig) {
    return rig.cameras.at(0).body_from_camera.inverse() * rig.cameras.at(1).body_from_camera;
  }
  static std::vector<double> lensOf(const Rig& rig, std::size_t camera = 0) {
    return rig.cameras.at(camera).lens.value().parameters();
  }

  Scratch scratch;
  Findings notices;
};

std::string ostCamera(const std::string& name, const std::string& rectification, double tx) {
  return fmt::format(
      "# oST version 5.0 parameters\n\n\n[image]\n\nwidth\n16\n\nheight\n16\n\n[{}]\n\ncamera "
      "matrix\n"
      "20.0 0.0 7.5\n0.0 21.0 8.0\n0.0 0.0 1.0\n\ndistortion\n-2.0 4.0 0.001 0.002 "
      "0.0\n\nrectification\n{}\n\n"
      "projection\n19.0 0.0 7.0 {}\n0.0 19.0 7.0 0.0\n0.0 0.0 1.0 0.0\n\n",
      name, rectification, tx);
}
constexpr const char* kNoTurn = "1 0 0\n0 1 0\n0 0 1";

TEST_F(DeviceCalibration, AnOstPairHasItsRawLensOnRawImagesAndItsRectifiedLensOnRectifiedOnes) {
  const Rig rig =
      readAsFile("D = [1, 2]\nNone\n" + ostCamera("narrow_stereo/left", kNoTurn, 0.0) +
                 ostCamera("narrow_stereo/right", "0.96 0 0.28\n0 1 0\n-0.28 0 0.96", -1.9));
  EXPECT_THAT(lensOf(rig), ElementsAre(20.0, 21.0, 7.5, 8.0, -2.0, 4.0, 0.001, 0.002));
  EXPECT_LT(distance(between(rig), {expRotation({0.0, std::asin(0.28), 0.0}), {0.1, 0.0, 0.0}}),
            1e-9);
  const Rig rectified = over(rig, {"/left/image_rect_color", "/right/image_rect_color"}, 16, 16);
  EXPECT_THAT(lensOf(rectified, 1), ElementsAre(19.0, 19.0, 7.0, 7.0, 0.0, 0.0, 0.0, 0.0));
  EXPECT_LT(distance(between(rectified), {Quaterniond::Identity(), {0.1, 0.0, 0.0}}), 1e-9);
  const Rig raw_again = over(rectified, {"/left/image_raw", "/right/image_raw"}, 16, 16);
  EXPECT_EQ(lensOf(raw_again), lensOf(rig));
  EXPECT_LT(distance(between(raw_again), between(rig)), 1e-9);
}

TEST_F(DeviceCalibration, AReplaySaysWhichLensARectifiedTopicGets) {
  Rig rig = readAsFile(ostCamera("left", kNoTurn, 0.0));
  writeRos1Bag(scratch / "a.bag", {imageInFrame(Serialisation::kRos1, "/left/image_rect", "")});
  EXPECT_THAT(linesOfFindings(Playback(openLog(scratch / "a.bag"), rig).notices()),
              HasSubstr("lens for rectified images"));
  // A lens that has been changed since is the user's own.
  rig.cameras[0].lens = rig.cameras[0].lens.value().withPinhole({19.5, 19.5}, {7.5, 7.5});
  const Playback playback(openLog(scratch / "a.bag"), rig);
  EXPECT_EQ(lensOf(playback.rig())[0], 19.5);
  EXPECT_THAT(linesOfFindings(playback.notices()), HasSubstr("distorts, as a raw camera's does"));
}

TEST_F(DeviceCalibration, AnOstFileSaysWhatItLacksOrAssumes) {
  const std::string text = ostCamera("right", kNoTurn, -1.9);
  EXPECT_THAT(refusalOf(text.substr(0, text.size() - 8)),
              AllOf(HasSubstr(":27"), HasSubstr("'projection' has 11 numbers")));
  EXPECT_THAT(refusalOf(replaced(text, "21.0", "2l.0")),
              HasSubstr("'2l.0' is not a finite number"));
  EXPECT_EQ(readAsFile(replaced(text, "-2.0 4.0 0.001 0.002 0.0", "0.1 0 0 0"))
                .cameras.at(0)
                .lens.value()
                .model(),
            LensModel::kKb4);
  EXPECT_THAT(linesOfFindings(notices),
              AllOf(HasSubstr("a fisheye's"), HasSubstr("baseline is left out")));
}

TEST_F(DeviceCalibration, OpenCvsOwnFilesAreReadAsItWritesThem) {
  const cv::Mat matrix(cv::Matx33d(500, 0, 322, 0, 501, 238, 0, 0, 1));
  for (const std::string ending : {".xml", ".yml", ".json"}) {
    cv::FileStorage mono(scratch / ("nose" + ending), cv::FileStorage::WRITE);
    mono << "calibration_time" << "Mon 1 Jan" << "image_width" << 648 << "image_height" << 488
         << "fisheye_model" << 1 << "camera_matrix" << matrix << "distortion_coefficients"
         << cv::Mat(cv::Vec4d(0.01, 0.002, 0, 0));
    mono.release();
    const Rig rig = read({scratch / ("nose" + ending)});
    EXPECT_EQ(rig.cameras.at(0).name, "nose");
    EXPECT_EQ(rig.cameras[0].width, 648);
    EXPECT_EQ(rig.cameras[0].lens.value().model(), LensModel::kKb4);
    EXPECT_THAT(lensOf(rig), ElementsAre(500.0, 501.0, 322.0, 238.0, 0.01, 0.002, 0.0, 0.0));
    EXPECT_THAT(linesOfFindings(notices), HasSubstr("not read: calibration_time\n"));
  }
  EXPECT_THAT(refusalOf(replaced(readText(scratch / "nose.xml"), "648", "6.5")),
              HasSubstr(":4: image_width is 6.5"));
  EXPECT_THAT(refusalOf(readText(scratch / "nose.xml").substr(0, 250)), HasSubstr("not valid XML"));
}

TEST_F(DeviceCalibration, OpenCvsStereoSampleIsOnePairWhicheverHalfIsNamed) {
  const cv::Mat matrix(cv::Matx33d(500, 0, 322, 0, 501, 238, 0, 0, 1));
  const cv::Mat distortion(cv::Matx<double, 1, 5>(-0.2, 0.05, 0, 0, 0));
  cv::Mat rotation;
  cv::Rodrigues(cv::Vec3d(0.0, 0.02, 0.0), rotation);
  const cv::Mat millimetres(cv::Vec3d(-90.0, 0.0, 0.0));
  std::array<cv::Mat, 5> rectified;
  auto& [r1, r2, p1, p2, q] = rectified;
  cv::stereoRectify(matrix, distortion, matrix, distortion, {656, 492}, rotation, millimetres, r1,
                    r2, p1, p2, q);
  cv::FileStorage storage(scratch / "intrinsics.yml", cv::FileStorage::WRITE);
  storage << "M1" << matrix << "D1" << distortion << "M2" << matrix << "D2" << distortion;
  storage.release();
  const Rig apart = read({scratch / "intrinsics.yml"});
  EXPECT_FALSE(apart.places(apart.cameras.at(0), apart.cameras.at(1)));
  storage.open(scratch / "extrinsics.yml", cv::FileStorage::WRITE);
  storage << "R" << rotation << "T" << millimetres << "R1" << r1 << "R2" << r2 << "P1" << p1 << "P2"
          << p2 << "Q" << q;
  storage.release();
  using Files = std::vector<std::filesystem::path>;
  for (const Files& files : {Files{scratch / "intrinsics.yml"}, Files{scratch / "extrinsics.yml"},
                             Files{scratch / "extrinsics.yml", scratch / "intrinsics.yml"}}) {
    const Rig rig = read(files);
    ASSERT_EQ(rig.cameras.size(), 2);
    EXPECT_LT(distance(between(rig).inverse(), {expRotation({0.0, 0.02, 0.0}), {-0.09, 0.0, 0.0}}),
              1e-9);
    EXPECT_THAT(linesOfFindings(notices),
                AllOf(HasSubstr("taken to be 640 x 480"), HasSubstr("read as millimetres")));
    const Rig bound = over(rig, {"/l/image_rect", "/r/image_rect"}, 656, 492);
    EXPECT_EQ(bound.cameras[1].width, 656);
    EXPECT_EQ(lensOf(bound, 1)[0], p2.at<double>(0, 0));
    EXPECT_LT(distance(between(bound), {Quaterniond::Identity(), {0.09, 0.0, 0.0}}), 1e-9);
    EXPECT_EQ(over(rig, {"/l", "/r"}, 1280, 960).cameras[0].width, 640);
  }
}

TEST_F(DeviceCalibration, AZedHasTheLensOfTheLogsResolutionAndOpenCvsPose) {
  std::string text;
  for (const char* side : {"LEFT", "RIGHT"})
    text += fmt::format(
        "[{0}_CAM_VGA]\nfx=350\nfy=350\ncx=336\ncy=188\nk1=-0.17\nk2=0.03\n\n"
        "[{0}_CAM_HD]\nfx=700\nfy=700,5\ncx=640\ncy=360\nk1=-0.17\nk2=0.03\n\n",
        side);
  text +=
      "[STEREO]\nBaseLine=120\nTY=1\nTZ=-2\nRX_HD=0.001\nCV_HD=0.01\nRZ_HD=0.002\nRX_VGA=0\nCV_VGA="
      "0.02\nRZ_VGA=0\n";
  const Rig rig = readAsFile(text);
  EXPECT_THAT(lensOf(rig), ElementsAre(700.0, 700.5, 640.0, 360.0, -0.17, 0.03, 0.0, 0.0));
  EXPECT_LT(
      distance(between(rig).inverse(), {expRotation({0.001, 0.01, 0.002}), {-0.12, 0.001, -0.002}}),
      1e-12);
  const Rig small = over(rig, {"/zed/left/image_raw", "/zed/right/image_raw"}, 672, 376);
  EXPECT_EQ(lensOf(small, 1)[0], 350.0);
  EXPECT_LT(
      distance(between(small).inverse(), {expRotation({0.0, 0.02, 0.0}), {-0.12, 0.001, -0.002}}),
      1e-12);

  const Rig full = readAsFile(text +
                              "[LEFT_DISTO]\nk1=.1\nk2=.2\nk3=.3\nk4=.04\nk5=.05\nk6=.06\np1=."
                              "001\np2=.002\n[RIGHT_DISTO]\nk1=.1\nk2=0\nk3=0\nk4=0\n");
  EXPECT_THAT(lensOf(full), ElementsAre(700.0, 700.5, 640.0, 360.0, 0.1, 0.2, 0.001, 0.002, 0.3,
                                        0.04, 0.05, 0.06));
  EXPECT_EQ(full.cameras.at(1).lens.value().model(), LensModel::kKb4);
  EXPECT_THAT(refusalOf(replaced(text, "CV_HD=0.01\n", "")), HasSubstr("has no 'cv_hd'"));
}

TEST_F(DeviceCalibration, NoiseFilesKeepTheRateThatIsKnownAndSayWhatTheyReplace) {
  const std::string allan =
      scratch.write("imu.yaml",
                    "#Accelerometer\naccelerometer_noise_density: np.float64(0.002) "
                    "\naccelerometer_random_walk: 0.0004 \n\n"
                    "gyroscope_noise_density: np.float64(1.8e-05) \ngyroscope_random_walk: 2e-06 "
                    "\n\nrostopic: '/imu' #Make sure\nupdate_rate: 400 #Make sure\n");
  EXPECT_EQ(read({allan}).imu.value().noise.gyro, 1.8e-5);
  const Rig rig =
      read({allan,
            scratch.write(
                "a_imu_param.yaml",
                "%YAML:1.0\n---\ntype: IMU\nGyr:\n   avg-axis:\n      gyr_n: 1.e-04\n      gyr_w: "
                "3.e-05\nAcc:\n   avg-axis:\n      acc_n: 1.e-03\n      acc_w: 6.e-04\n")});
  const auto& [gyro, accel, gyro_walk, accel_walk] = rig.imu.value().noise;
  EXPECT_THAT((std::array{gyro, accel, gyro_walk, accel_walk}),
              ElementsAre(1e-4, 1e-3, 3e-5, 6e-4));
  EXPECT_EQ(rig.imu->rate_hz, 400.0);
  EXPECT_EQ(rig.imu->topic, "/imu");
  EXPECT_THAT(linesOfFindings(notices),
              AllOf(HasSubstr("bias instabilities"), HasSubstr("replaces the IMU's noise")));
  writeRos1Bag(scratch / "a.bag", everySensor(Serialisation::kRos1, 30));
  EXPECT_EQ(Playback(openLog(scratch / "a.bag"), read({scratch / "a_imu_param.yaml"}))
                .rig()
                .imu.value()
                .rate_hz,
            10.0);
}

TEST_F(DeviceCalibration, WhatARigCannotHoldOfKalibrsImusIsNamed) {
  const std::string imu =
      "  update_rate: 200\n  accelerometer_noise_density: 0.1\n  accelerometer_random_walk: 0.1\n"
      "  gyroscope_noise_density: 0.1\n  gyroscope_random_walk: 0.1\n";
  readAsFile("imu0:\n" + imu + "  time_offset: 0.01\nimu1:\n" + imu);
  EXPECT_THAT(linesOfFindings(notices),
              AllOf(HasSubstr("IMUs other than imu0"), HasSubstr("time_offset is not applied")));
}

TEST_F(DeviceCalibration, KnownFormatsThatAreNotReadAreNamed) {
  for (const auto& [name, bytes, words] : std::vector<std::array<std::string, 3>>{
           {"a.npz", "PK\3\4", "NumPy archive"},
           {"a.zip", "PK\3\4", "ZIP archive"},
           {"a.log", "FMT, 128, 89", "ArduPilot log as text"},
           {"results.txt", "Calibration results \n====\n", "Kalibr's report"},
           {"a.svo", "\xF5\xFF", "SVO recording"}}) {
    const std::string file = scratch.write(name, bytes);
    EXPECT_THAT(errorOf([&] { read({file}); }), HasSubstr(words));
    EXPECT_THAT(errorOf([&] { std::ignore = openLog(file); }), HasSubstr(words));
  }
  EXPECT_THAT(refusalOf("<?xml version='1.0'?>\n<robot/>"), HasSubstr("URDF"));
}

std::string exportWarningsOf(const Rig& rig, ExportFormat format) {
  return joinNames(prepareExport(rig, {}, format).warnings);
}

TEST_F(DeviceCalibration, ALogAfterACalibrationKeepsItsPosesAndChoosesItsLenses) {
  const std::string pair =
      scratch.write("ost.txt", ostCamera("left", kNoTurn, 0.0) + ostCamera("right", kNoTurn, -1.9));
  writeRos1Bag(scratch / "a.bag", {imageInFrame(Serialisation::kRos1, "/left/image_rect", ""),
                                   imageInFrame(Serialisation::kRos1, "/right/image_rect", "")});
  for (const Rig& rig : {read({pair, scratch / "a.bag"}), read({scratch / "a.bag", pair})}) {
    EXPECT_TRUE(between(rig).translation.isApprox(Vector3d(0.1, 0.0, 0.0)));
    EXPECT_TRUE(rig.places(rig.cameras[0], rig.cameras[1]));
    EXPECT_EQ(lensOf(rig, 1)[0], 19.0);
    EXPECT_EQ(rig.cameras[1].topic, "/right/image_rect");
  }
}

TEST_F(DeviceCalibration, ABindingChoosesTheLensAndAnExportSaysWhatItAssumes) {
  Rig rig = readAsFile(ostCamera("left", kNoTurn, 0.0));
  EXPECT_THAT(exportWarningsOf(rig, ExportFormat::kKalibr),
              HasSubstr("names no topic, the files have /left/image_raw"));
  rig.cameras[0].topic = "/left/image_rect";
  EXPECT_THAT(exportWarningsOf(rig, ExportFormat::kKalibr),
              HasSubstr("distorts, as a raw camera's does"));
  bindToTopic(rig.cameras[0], "/left/image_rect");
  EXPECT_EQ(lensOf(rig)[0], 19.0);
  rig.body_from_range_finder = Pose{};
  EXPECT_THAT(exportWarningsOf(rig, ExportFormat::kKalibr),
              AllOf(HasSubstr("reads rectified images"), HasSubstr("the range finder's pose")));
  const Rig folded = readAsFile(replaced(ostCamera("left", kNoTurn, 0.0), "-2.0 4.0", "-1.0 0.0"));
  EXPECT_THAT(exportWarningsOf(folded, ExportFormat::kRos), HasSubstr("folds over at 30 degrees"));
}

TEST_F(DeviceCalibration, ALaterRosFileReplacesTheCameraOfItsNameUnlessAnyCameraHasThat) {
  for (const auto& [name, cameras] : {std::pair("nose", 1), {"narrow_stereo", 2}}) {
    const std::string text = ostCamera(name, kNoTurn, 0.0);
    const Rig rig = read(
        {scratch.write("old.txt", text), scratch.write("new.txt", replaced(text, "20.0", "22.0"))});
    ASSERT_EQ(rig.cameras.size(), cameras);
    EXPECT_EQ(lensOf(rig, cameras - 1)[0], 22.0);
    EXPECT_THAT(linesOfFindings(notices), HasSubstr(cameras == 1 ? "replaces" : "added beside"));
  }
}

TEST_F(DeviceCalibration, APrintedCameraInfoKeepsItsModelAndLosesItsSkew) {
  const std::string text =
      "height: 400\nwidth: 640\ndistortion_model: equidistant\nD: [0.01, 0.02, -0.01, 0.002, 0.0]\n"
      "K: [300, 1.5, 320, 0, 300, 200, 0, 0, 1]\nR: [1, 0, 0, 0, 1, 0, 0, 0, 1]\n"
      "P: [300, 0, 320, 0, 0, 300, 200, 0, 0, 0, 1, 0]\nbinning_x: 2\nbinning_y: 2\n---\n";
  for (const std::string& printed : {text, lowercase(text)}) {
    const Rig rig = readAsFile(printed);
    EXPECT_EQ(rig.cameras.at(0).lens.value().model(), LensModel::kKb4);
    EXPECT_THAT(lensOf(rig), ElementsAre(150.0, 150.0, 160.0, 100.0, 0.01, 0.02, -0.01, 0.002));
    EXPECT_THAT(linesOfFindings(notices), HasSubstr("by up to 0.50 px"));
  }
}

TEST_F(DeviceCalibration, OpenCvsOmnidirectionalLensAndAPairFromZeroAreRead) {
  const std::string lens =
      "K0: [700, 0, 640, 0, 700, 480, 0, 0, 1]\nD0: [-0.2, 0.05, 0, 0]\nxi0: 1.05\n";
  const Rig rig = readAsFile(lens +
                             "K1: [500, 0, 640, 0, 500, 480, 0, 0, 1]\nD1: [0, 0, 0, 0, 0]\n"
                             "R: [0, 0, 0]\nT: [-0.1, 0, 0]\nwidth: 1280\nheight: 960\n");
  EXPECT_EQ(rig.cameras.at(0).lens.value().model(), LensModel::kOmni);
  EXPECT_THAT(lensOf(rig), ElementsAre(700.0, 700.0, 640.0, 480.0, 1.05, -0.2, 0.05, 0.0, 0.0));
  EXPECT_EQ(lensOf(rig, 1)[0], 500.0);
}

TEST_F(DeviceCalibration, AMergeSaysWhatIsAmbiguousLostOrUnmatched) {
  const std::string left = scratch.write("left.txt", ostCamera("left", kNoTurn, 0.0));
  const auto notices_with = [&](const std::string& file, const std::vector<std::string>& topics) {
    Messages messages;
    for (const std::string& topic : topics)
      messages.push_back(imageInFrame(Serialisation::kRos1, topic, ""));
    writeRos1Bag(scratch / "a.bag", messages);
    read({file, scratch / "a.bag"});
    return linesOfFindings(notices);
  };
  EXPECT_THAT(notices_with(left, {"/a/left/image", "/b/left/image"}),
              HasSubstr("fits several topics"));
  EXPECT_THAT(notices_with(left, {"/nose/image"}), HasSubstr("kept as different cameras"));
  const std::string wide = scratch.write(
      "wide.txt", replaced(ostCamera("left", kNoTurn, 0.0), "width\n16", "width\n18"));
  EXPECT_THAT(notices_with(wide, {"/left/image"}), HasSubstr("is for 18 x 16, and is left out"));
}

TEST_F(DeviceCalibration, TheLastFileOfACameraCountsAndKeepsItsPlace) {
  const std::string text = ostCamera("cam0", kNoTurn, 0.0);
  const Rig rig = read({scratch.write("old.txt", text), "template:stereo",
                        scratch.write("new.txt", replaced(text, "20.0", "22.0"))});
  EXPECT_THAT(rig.cameraNames(), ElementsAre("cam0", "cam1"));
  EXPECT_EQ(lensOf(rig)[0], 22.0);
}

}  // namespace
}  // namespace boresight::test
