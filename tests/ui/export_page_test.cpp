#include <QListWidget>
#include <QPlainTextEdit>
#include <QTabWidget>

#include "io/open/open_log.h"
#include "tests/support/program.h"
#include "tests/support/recordings.h"
#include "tests/ui/window_fixture.h"

namespace boresight::test {
namespace {

TEST_F(WindowTest, ARosExportNamesTheCamerasLeftFromAnother) {
  const auto warnings = [&](const std::string& rig) {
    return program({"export", "--rig", rig, "--format", "ros", "--out", scratch / "ros"}).err;
  };
  EXPECT_THAT(warnings("template:pairs-45"), ::testing::Not(HasSubstr("also has")));
  EXPECT_THAT(warnings("template:stereo"), HasSubstr("also has cam2.yaml, cam3.yaml,"));
  window->opener().importRig({"template:stereo"});
  settle();
  click("page_export");
  click("format_ros");
  type("export_folder", scratch / "ros");
  settle();
  click("export_write");
  EXPECT_THAT(textOf("export_message"), HasSubstr("also has cam2.yaml, cam3.yaml,"));
}

TEST_F(WindowTest, ExportsAChosenPairAndAsksBeforeReplacing) {
  ASSERT_EQ(program({"export", "--rig", "template:pairs-45", "--format", "basalt", "--out",
                     scratch / "basalt"})
                .status,
            0);
  drop(scratch / "basalt/calib.json");
  settle();
  click("page_export");
  click("format_vins-fusion");
  type("export_folder", scratch / "vins");
  settle();
  EXPECT_THAT(textOf("export_warnings"), HasSubstr("not cam2, cam3"));
  auto* cameras = find<QListWidget>("export_cameras");
  for (const int row : {0, 1})
    QTest::mouseClick(cameras->viewport(), Qt::LeftButton, {},
                      {10, cameras->visualItemRect(cameras->item(row)).center().y()});
  settle();
  EXPECT_THAT(textOf("export_warnings"), ::testing::Not(HasSubstr("at most")));
  click("export_write");
  const std::string written = readText(scratch / "vins/config.yaml");
  EXPECT_THAT(written, HasSubstr("/cam3/image_raw"));

  scratch.write("vins/config.yaml", replaced(written, "max_cnt: 150", "max_cnt: 77"));
  for (const bool replace : {false, true}) {
    QTimer::singleShot(0, [&] {
      EXPECT_THAT(QApplication::activeModalWidget()
                      ->findChild<QPlainTextEdit*>()
                      ->toPlainText()
                      .toStdString(),
                  HasSubstr("-max_cnt: 77"));
      click(replace ? "replace_confirm" : "replace_cancel");
    });
    click("export_write");
    EXPECT_EQ(readText(scratch / "vins/config.yaml") == written, replace);
  }
  EXPECT_EQ(find<QTabWidget>("export_preview")->count(), 3);
}

TEST_F(WindowTest, ABagTakesTheAutopilotsLogAndItsStreams) {
  const std::string folder = record(smallScenario("mono", 8.0));
  const std::shared_ptr<const Log> flight = openLog(folder);
  scratch.write("flight.mcap", mcapOf(messagesOf(*flight, Serialisation::kCdr)));
  std::vector<ImuSample> autopilot = flight->readImu(0, kMaxTime);
  for (ImuSample& sample : autopilot) sample.time -= kSimulatedEpoch - 9 * kSecond;
  drop(std::vector{scratch.write("px4.ulg", ulogOf(autopilot)), scratch / "flight.mcap"});
  settle();
  EXPECT_THAT(textOf("log_status"), AllOf(HasSubstr("flight.mcap"), HasSubstr("with px4.ulg")));
  EXPECT_THAT(window->session().warnings().join('\n').toStdString(),
              HasSubstr("cam0 is not calibrated"));
  drop(std::vector{folder + "/mav0/cam0/sensor.yaml", folder + "/mav0/imu0/sensor.yaml"});
  settle();
  EXPECT_EQ(window->session().problem(), "");
  window->findChild<QAction*>("stream_sensor_combined")->trigger();
  settle();
  EXPECT_EQ(window->session().playback()->log().index().find(StreamKind::kImu)->name,
            "sensor_combined");
  EXPECT_EQ(window->session().document().rig().imu.value().topic, "sensor_combined");
  EXPECT_TRUE(window->findChild<QAction*>("stream_sensor_combined")->isChecked());

  reopenWindow();
  drop(scratch / "px4.ulg");
  settle();
  EXPECT_FALSE(find("calibrate_start")->isVisible());
  chooseInNextDialog(scratch / "flight.mcap");
  window->findChild<QAction*>("add_log")->trigger();
  settle();
  EXPECT_THAT(textOf("log_status"), HasSubstr("with px4.ulg"));
  EXPECT_NE(window->session().playback()->log().index().find(StreamKind::kBarometer), nullptr);
}

}  // namespace
}  // namespace boresight::test
