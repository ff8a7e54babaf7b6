#include "io/folders/euroc_log.h"

#include "io/codecs/image_file.h"
#include "io/folders/euroc_writer.h"
#include "io/open/open_log.h"
#include "io/output/atomic_file.h"
#include "tests/support/files.h"
#include "tests/support/flights.h"
#include "tests/support/numeric.h"

namespace boresight::test {
namespace {

class EurocFolder : public ::testing::Test {
 protected:
  void record() { writeEurocLog(*simulate(scenario), scratch.path(), Executor(1)); }
  [[nodiscard]] Playback open(const std::optional<Rig>& rig = {},
                              const Selection& selection = {}) const {
    return {openEurocLog(scratch.path()), rig, selection};
  }
  [[nodiscard]] std::string image(int camera, Nanoseconds number) const {
    return scratch / ("mav0/cam" + std::to_string(camera) + "/data/" +
                      std::to_string(kSimulatedEpoch + number * 50 * kMillisecond) + ".png");
  }

  Scratch scratch;
  Scenario scenario = smallScenario("blackout", 0.5);
};

TEST_F(EurocFolder, ReadsBackWhatWasSimulated) {
  scenario.cameras[1].bit_depth = 16;
  scenario.rig.cameras[1].lens = Lens(LensModel::kDs, {150, 150, 160, 120, -0.2, 0.6});
  scenario.rig.cameras[1].time_offset = 7 * kMillisecond;
  record();
  const auto simulated = simulate(scenario);
  for (const std::string& folder : {scratch / "", scratch / "mav0"}) {
    const auto log = openEurocLog(folder);
    EXPECT_TRUE(log->index().simulated);
    EXPECT_TRUE(log->index().notices.empty());
    EXPECT_TRUE(log->readImage(1, 3) == simulated->readImage(1, 3));
    const Camera& camera = log->index().rig.cameras.at(1);
    EXPECT_EQ(camera.lens.value().parameters(), scenario.rig.cameras[1].lens.value().parameters());
    EXPECT_EQ(camera.time_offset, 7 * kMillisecond);
    EXPECT_LT(distance(camera.body_from_camera, scenario.rig.cameras[1].body_from_camera), 1e-12);
    EXPECT_EQ(log->readImu(kSimulatedEpoch, kMaxTime).at(5).accel,
              simulated->readImu(kSimulatedEpoch, kMaxTime).at(5).accel);
    EXPECT_LT(distance(log->readGroundTruth(kSimulatedEpoch, kMaxTime).at(20).world_from_body,
                       scenario.path(0.1)),
              1e-8);
  }
}

TEST_F(EurocFolder, MissingDamagedAndOddImagesAreSkippedAndReported) {
  record();
  std::filesystem::remove(image(1, 2));
  std::filesystem::resize_file(image(0, 4), 300);
  writeFile(image(0, 0), encodePng(Image(64, 48, 8)));
  const Playback playback = open();
  ASSERT_EQ(playback.frameCount(), 10);
  EXPECT_THAT(playback.notices().at(0).text(),
              AllOf(HasSubstr("cam1/data.csv:4:"), HasSubstr("listed but not there")));
  Findings notices;
  EXPECT_FALSE(playback.readImage(0, 0, notices).image);
  EXPECT_FALSE(playback.readImage(2, 1, notices).image);
  EXPECT_FALSE(playback.readImage(4, 0, notices).image);
  EXPECT_TRUE(playback.readImage(4, 1, notices).image);
  EXPECT_THAT(notices.at(0).text(), AllOf(HasSubstr("is 64 x 48"), HasSubstr("1 more")));
}

TEST_F(EurocFolder, SkewedCamerasShareFramesAndAreReported) {
  scenario.cameras[1].delay_s = 0.003;
  record();
  const Playback playback = open();
  EXPECT_EQ(playback.frameCount(), 10);
  EXPECT_THAT(playback.notices().at(0).text(), HasSubstr("cam1 is stamped up to 3.0 ms after"));
}

TEST_F(EurocFolder, DoubtfulBindingsAndIdleLinksAreReported) {
  scenario.rig.cameras[1].name = "cam4";
  scenario.cameras[1].delay_s = 0.025;
  record();
  Rig rig = scenario.rig;
  rig.cameras[1].name = "cam1";
  const Findings notices = open(rig).notices();
  EXPECT_THAT(notices.at(0).text(), HasSubstr("cam1, so it reads cam4"));
  EXPECT_THAT(notices.at(1).text(), HasSubstr("never take an image at the same time"));
}

TEST_F(EurocFolder, ARigThatCannotSayWhatIsThermalLeavesThatToTheLog) {
  Rig rig = scenario.rig;
  rig.states_modality = false;
  scenario.makeThermal("cam1");
  record();
  scratch.write("mav0/cam1/sensor.yaml",
                replaced(readText(scratch / "mav0/cam1/sensor.yaml"), "modality: thermal", ""));
  EXPECT_EQ(open(rig).rig().cameras[1].modality, Modality::kThermal);
}

TEST_F(EurocFolder, SelectsCamerasAndTimes) {
  record();
  const Playback playback = open({}, {{"cam1"}, 0.1, 0.3});
  EXPECT_EQ(playback.rig().cameraNames(), std::vector<std::string>{"cam1"});
  EXPECT_EQ(playback.frameCount(), 5);
  EXPECT_DOUBLE_EQ(playback.frameSeconds(0), 0.1);
  EXPECT_THAT(errorOf([&] { std::ignore = open({}, {{"cam7"}, {}, {}}); }),
              HasSubstr("Choose from cam0, cam1"));
  EXPECT_THAT(errorOf([&] { std::ignore = open({}, {{}, 9.0, {}}); }),
              HasSubstr("from 0 to 0.45 s"));
}

TEST_F(EurocFolder, CalibrationOfAnotherSizeIsRefused) {
  record();
  Rig rig = scenario.rig;
  rig.cameras[1].width = 1280;
  EXPECT_THAT(errorOf([&] { std::ignore = open(rig); }),
              HasSubstr("cam1 is calibrated for 1280 x"));
}

TEST_F(EurocFolder, EmptyLogsAreRefused) {
  EXPECT_THAT(errorOf([&] { std::ignore = open(); }), HasSubstr("no log in this folder"));
  scratch.write("cam0/data.csv", "#timestamp [ns],filename\n");
  EXPECT_THAT(errorOf([&] { std::ignore = open(); }), HasSubstr("the log is empty"));
  EXPECT_THAT(errorOf([&] { std::ignore = openLog(scratch / "nowhere"); }),
              HasSubstr("no such file or folder"));
}

TEST_F(EurocFolder, ARecordedLogIsNeverOverwritten) {
  scratch.write("mav0/cam0/data.csv", "precious");
  EXPECT_THAT(errorOf([&] { record(); }), HasSubstr("already there"));
  EXPECT_EQ(readText(scratch / "mav0/cam0/data.csv"), "precious");
}

TEST_F(EurocFolder, UnitsInHeadingsAndFurtherSensorsAreRead) {
  scratch.write(
      "imu0/data.csv",
      "#timestamp [ns],wx [deg/s],wy [deg/s],wz [deg/s],ax [g],ay [g],az [g]\n5,180,0,0,0,0,1\n");
  scratch.write("baro0/data.csv", "#timestamp [ns],pressure [Pa]\n1,101000\n2,101001\n");
  const auto log = openEurocLog(scratch.path());
  EXPECT_DOUBLE_EQ(log->readImu(0, 10).at(0).gyro.x(), kPi);
  EXPECT_DOUBLE_EQ(log->readImu(0, 10).at(0).accel.z(), 9.80665);
  EXPECT_EQ(log->index().find(StreamKind::kBarometer)->count, 2);
}

}  // namespace
}  // namespace boresight::test
