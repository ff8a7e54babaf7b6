#include <fmt/core.h>

#include "core/text/strings.h"
#include "io/codecs/image_file.h"
#include "io/log/stream_choice.h"
#include "io/open/open_log.h"
#include "tests/support/files.h"
#include "tests/support/numeric.h"

namespace boresight::test {
namespace {

using ::testing::ElementsAre;

class DatasetLayout : public ::testing::Test {
 protected:
  std::string write(const std::string& name, const std::string& bytes) {
    std::filesystem::create_directories(std::filesystem::path(scratch / name).parent_path());
    return scratch.write(name, bytes);
  }
  void writeImage(const std::string& name, int width, int bit_depth = 8) {
    write(name, encodePng(Image(width, 16, bit_depth)));
  }

  Scratch scratch;
};

TEST_F(DatasetLayout, AKittiDriveHasItsOwnTimesItsOxtsAndTheLensOfItsImages) {
  const std::string identity = "1 0 0 0 1 0 0 0 1";
  write("calib_cam_to_cam.txt",
        fmt::format(
            "S_00: 40 16\nK_00: 50 0 20 0 50 8 0 0 1\nD_00: -0.1 0 0 0 0\nR_00: {0}\nT_00: 0 0 0\n"
            "S_rect_00: 32 16\nR_rect_00: {0}\nP_rect_00: 45 0 16 0 0 45 8 0 0 0 1 0\n",
            identity));
  write("calib_velo_to_cam.txt", "R: " + identity + "\nT: 0 0 -0.3\n");
  write("calib_imu_to_velo.txt", "R: " + identity + "\nT: 0 0 -0.8\n");
  // The second frame is lost.
  const std::string times = "2011-09-26 13:02:25.000000001\n\n2011-09-26 13:02:25.207000000\n";
  write("drive/image_00/timestamps.txt", times);
  write("drive/oxts/timestamps.txt", times);
  for (const int frame : {0, 2})
    write(fmt::format("drive/oxts/data/{:010}.txt", frame),
          fmt::format("{} 8.4 112 0 0 1.5707963268 3 4 5 0 0.5 0.1 0.2 9.8 7 7 7 0.01 0.02 0.03 7 "
                      "7 7 0.3 0.03 4 8 4 4 0\n",
                      49.0 + 5e-6 * frame));
  for (const auto& [width, focal_px] : {std::pair(40, 50.0), {32, 45.0}}) {
    for (const int frame : {0, 2})
      writeImage(fmt::format("drive/image_00/data/{:010}.png", frame), width);
    const Rig rig = openLog(scratch / "drive")->index().rig;
    EXPECT_EQ(rig.cameras.at(0).lens.value().parameters()[0], focal_px);
    EXPECT_EQ(rig.body, BodyFrame::kImu);
    EXPECT_NEAR(rig.cameras[0].body_from_camera.translation.z(), 1.1, 1e-12);
  }
  const auto log = openLog(scratch / "drive");
  const Nanoseconds start = parseDate("2011-09-26 13:02:25").value();
  EXPECT_THAT(log->index().cameras.at(0).times, ElementsAre(start + 1, start + 207 * kMillisecond));
  EXPECT_EQ(log->readImu(0, kMaxTime).at(1).gyro, Vector3d(0.01, 0.02, 0.03));
  EXPECT_EQ(log->readImu(0, kMaxTime).at(1).accel, Vector3d(0.1, 0.2, 9.8));
  EXPECT_EQ(log->read(StreamKind::kGnss, 0, kMaxTime).fixes.at(0).velocity,
            Vector3d(4.0, 3.0, 0.5));
  // It heads north, and has gone 1.112 m that way.
  EXPECT_LT(distance(log->readGroundTruth(0, kMaxTime).at(1).world_from_body,
                     {expRotation({0.0, 0.0, 0.5 * kPi}), {0.0, 1.112, 0.0}}),
            1e-3);
}

TEST_F(DatasetLayout, DsosTextFilesGiveTimesLensImuAndPose) {
  constexpr Nanoseconds kFirst = 1'520'530'308'199'447'626;
  for (const Nanoseconds time : {kFirst, kFirst + kSecond / 20})
    writeImage(fmt::format("dso/cam0/images/{}.png", time), 32, 16);
  write("dso/cam0/times.txt",
        fmt::format("# name time exposure\n{} 1520530308.199448 4.5\n{} 1520530308.249448 4.5\n",
                    kFirst, kFirst + kSecond / 20));
  write("dso/cam0/camera.txt", "EquiDistant 0.5 1.0 0.5 0.5 0.003 0 0 0\n32 16\ncrop\n32 16\n");
  write("dso/imu.txt",
        fmt::format("# timestamp[ns] w.x w.y w.z a.x a.y a.z\n{} 1 2 3 4 5 6\n{} 1 2 3 4 5 6\n",
                    kFirst, kFirst + 5 * kMillisecond));
  write("dso/camchain.yaml",
        "cam0:\n  T_cam_imu: [[1, 0, 0, 0.1], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]\n  "
        "gyroscope_noise_density: 0.1\n"
        "  gyroscope_random_walk: 0.2\n  accelerometer_noise_density: 0.3\n  "
        "accelerometer_random_walk: 0.4\n");
  const auto log = openLog(scratch.path());
  EXPECT_THAT(log->index().cameras.at(0).times, ElementsAre(kFirst, kFirst + kSecond / 20));
  const Rig& rig = log->index().rig;
  EXPECT_THAT(rig.cameras.at(0).lens.value().parameters(),
              ElementsAre(16.0, 16.0, 15.5, 7.5, 0.003, 0.0, 0.0, 0.0));
  EXPECT_EQ(rig.cameras[0].modality, Modality::kVisual);
  EXPECT_EQ(rig.cameras[0].body_from_camera.translation.x(), -0.1);
  EXPECT_EQ(rig.imu.value().rate_hz, 200.0);
  EXPECT_EQ(log->readImu(0, kMaxTime).at(0).accel, Vector3d(4.0, 5.0, 6.0));
  EXPECT_FALSE(findFlightFault(rig));
}

TEST_F(DatasetLayout, AViconsMarkerIsMovedToTheImu) {
  write("mav0/vicon0/data.csv",
        "#timestamp [ns],p_RS_R_x [m],p_RS_R_y [m],p_RS_R_z [m],q_RS_w [],q_RS_x [],q_RS_y "
        "[],q_RS_z []\n1000,1,2,3,1,0,0,0\n");
  write("mav0/vicon0/sensor.yaml",
        "sensor_type: pose\nT_BS:\n  cols: 4\n  rows: 4\n  data: [0, -1, 0, 0.1, 1, 0, 0, 0, 0, 0, "
        "1, 0, 0, 0, 0, 1]\n");
  EXPECT_LT(distance(openLog(scratch.path())->readGroundTruth(0, kMaxTime).at(0).world_from_body,
                     {expRotation({0.0, 0.0, -0.5 * kPi}), {1.0, 2.1, 3.0}}),
            1e-12);
}

TEST_F(DatasetLayout, AFolderOfDepthMapsIsNoCamera) {
  for (const char* name : {"1.png", "2.png"}) {
    writeImage(std::string("rgb/") + name, 16);
    writeImage(std::string("depth/") + name, 16, 16);
  }
  EXPECT_THAT(openLog(scratch.path())->index().rig.cameraNames(), ElementsAre("rgb"));
}

TEST_F(DatasetLayout, APhonesTwoTablesAreOneImuInItsOwnAxesAndInSiUnits) {
  const auto table = [&](const std::string& name, int first_ms, const std::string& zyx) {
    std::string text = "time,seconds_elapsed,z,y,x\n";
    for (int ms = first_ms; ms < 100; ms += 10)
      text += fmt::format("1762361557{:03}000000,0.{:03},{}\n", ms, ms, zyx);
    return write(name, text);
  };
  const std::string gyro = table("GyroscopeUncalibrated.csv", 3, "0.3,0.2,0.1");
  EXPECT_THAT(errorOf([&] { std::ignore = openLog(gyro); }), HasSubstr("only a gyroscope"));
  const std::string filtered = table("Accelerometer.csv", 0, "0.01,0,0");
  EXPECT_THAT(errorOf([&] { std::ignore = openLogs({filtered, gyro}, {}); }),
              HasSubstr("gravity has been taken out"));
  for (const char* upright : {"-1,0,0", "9.80665,0,0"}) {
    table("AccelerometerUncalibrated.csv", 0, upright);
    const std::vector<ImuSample> imu = openLog(gyro)->readImu(0, kMaxTime);
    ASSERT_EQ(imu.size(), 9);
    EXPECT_EQ(imu[0].gyro, Vector3d(0.1, 0.2, 0.3));
    EXPECT_TRUE(imu[0].accel.isApprox(Vector3d(0.0, 0.0, 9.80665)));
  }
  const auto named = openLogs({write("b.csv",
                                     "Time (s),Acceleration x (g),Acceleration y (g),Acceleration "
                                     "z (g)\n0.00,0,1,0\n0.01,0,1,0\n"),
                               write("a.csv",
                                     "Time (s),Gyroscope x (deg/s),Gyroscope y (deg/s),Gyroscope z "
                                     "(deg/s)\n0.00,180,0,0\n0.01,0,0,0\n")},
                              {});
  ASSERT_EQ(named.size(), 1);
  EXPECT_NEAR(named[0]->readImu(0, kMaxTime).at(0).gyro.x(), kPi, 1e-12);
  EXPECT_NEAR(named[0]->readImu(0, kMaxTime).at(0).accel.y(), 9.80665, 1e-12);
}

TEST_F(DatasetLayout, TumVisDownloadHasItsCalibrationAndASecondImuIsNotPlacedByIt) {
  writeImage("mav0/cam0/data/5.png", 16);
  write("mav0/cam0/data.csv", "#timestamp [ns],filename\n1500000000000000000,5.png\n");
  for (const std::string imu : {"mav0/imu0", "mav0/imu1"})
    write(imu + "/data.csv", "1500000000000000000,0,0,0,0,0,9.8\n");
  write("mav0/imu1/sensor.yaml", "T_BS: [1, 0, 0, 0.3, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]\n");
  write("dso/camchain.yaml",
        "cam0:\n  T_cam_imu: [[1, 0, 0, 0.05], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]\n  "
        "camera_model: pinhole\n"
        "  distortion_coeffs: [0, 0, 0, 0]\n  distortion_model: equidistant\n  intrinsics: [20, "
        "20, 8, 8]\n"
        "  resolution: [16, 16]\n  rostopic: /cam0/image_raw\n");
  const auto log = openLog(scratch.path());
  const Rig& rig = log->index().rig;
  EXPECT_EQ(rig.body, BodyFrame::kImu);
  EXPECT_EQ(rig.cameras.at(0).lens.value().model(), LensModel::kKb4);
  EXPECT_EQ(rig.cameras[0].body_from_camera.translation.x(), -0.05);
  const auto other = chooseStreams(log, std::vector<std::string>{"imu1"});
  EXPECT_EQ(other->index().rig.body, BodyFrame::kCameras);
  EXPECT_THAT(linesOfFindings(other->index().notices), HasSubstr("against another IMU than imu1"));
}

}  // namespace
}  // namespace boresight::test
