#include <QTabBar>
#include <QTabWidget>
#include <QTableWidget>

#include "core/rig/rig_file.h"
#include "tests/support/boards.h"
#include "tests/ui/window_fixture.h"

namespace boresight::test {
namespace {

class CalibratePageTest : public WindowTest {
 protected:
  void openRecording() {
    Scenario scenario = smallScenario("chessboard", 100.0);
    for (CameraBehaviour& camera : scenario.cameras) camera.rate_hz = 0.3;
    click("page_calibrate");
    drop(record(scenario));
    settle();
  }

  void showTab(int tab) {
    QTabBar* bar = find<QTabWidget>("calibrate_tabs")->tabBar();
    QTest::mouseClick(bar, Qt::LeftButton, {}, bar->tabRect(tab).center());
    settle();
  }

  std::string cell(const QString& table, int row, int column) {
    return find<QTableWidget>(table)->item(row, column)->text().toStdString();
  }
  std::string rigText() { return formatRig(window->session().document().rig()); }
};

TEST_F(CalibratePageTest, CalibratesExcludesAViewAndAppliesWithUndo) {
  openRecording();
  const std::string before = rigText();
  drop(scratch.write("board.yaml", formatTarget(usualTarget(TargetType::kCheckerboard))));
  click("calibrate_start");
  EXPECT_TRUE(find("calibrate_search")->isVisible() && find("calibrate_stage")->isVisible());
  settle();
  EXPECT_THAT(textOf("calibrate_verdict"), HasSubstr("Good"));
  const int views = std::stoi(cell("calibrate_summary", 0, 2));
  EXPECT_GT(views, 25);

  showTab(1);
  const std::string first = textOf("view_facts");
  QWidget* bars = find("view_errors");
  bars->repaint();
  QTest::mouseClick(bars, Qt::LeftButton, {}, bars->rect().center());
  EXPECT_NE(textOf("view_facts"), first);
  QList<QImage> pictures;
  for (int mode = 0; mode < 3; ++mode) {
    settle();
    EXPECT_FALSE(pictures.contains(find("view_picture")->grab().toImage())) << mode;
    pictures << find("view_picture")->grab().toImage();
    QTest::keyClick(find("view_mode"), Qt::Key_Down);
  }
  click("view_worst");
  click("view_exclude");
  click("view_solve");
  settle();
  EXPECT_EQ(std::stoi(cell("calibrate_summary", 0, 2)), views - 1);
  EXPECT_THAT(textOf("view_facts"), HasSubstr("excluded"));

  showTab(2);
  EXPECT_NE(find("map_coverage")->grab().toImage(), find("map_uncertainty")->grab().toImage());
  showTab(3);
  EXPECT_NEAR(std::stod(cell("calibrate_parameters", 1, 3)), 200.0, 1e-6);
  EXPECT_NEAR(std::stod(cell("calibrate_parameters", 1, 4)), 0.0, 0.5);

  EXPECT_EQ(rigText(), before);
  click("calibrate_apply");
  EXPECT_NE(rigText(), before);
  EXPECT_FALSE(findFlightFault(window->session().document().rig()));
  press(Qt::Key_Z, Qt::ControlModifier);
  EXPECT_EQ(rigText(), before);
  EXPECT_TRUE(find("calibrate_apply")->isEnabled());
}

TEST_F(CalibratePageTest, CancelsAndNeverAppliesAFailure) {
  openRecording();
  click("calibrate_start");
  click("calibrate_start");
  settle();
  EXPECT_FALSE(find("calibrate_verdict")->isVisible() || find("calibrate_stage")->isVisible());
  EXPECT_NE(window->session().replay(), nullptr);

  click("calibrate_use_1");
  click("calibrate_start");
  settle();
  EXPECT_THAT(textOf("finding_no_board"), HasSubstr("No 6 x 6 AprilGrid"));
  EXPECT_EQ(find<QTableWidget>("calibrate_summary")->rowCount(), 1);
  EXPECT_FALSE(find("calibrate_apply")->isEnabled());
  for (int tab = 1; tab < 4; ++tab) {
    showTab(tab);
    EXPECT_FALSE(window->grab().isNull());
  }
}

TEST_F(CalibratePageTest, PlacesTheCamerasAgainstTheImuOnceTheyHaveLenses) {
  Scenario scenario = makeScenario("imu-thermal");
  scenario.corner_noise_px = 0.1;
  const std::string log = record(scenario);
  for (const char* camera : {"cam0", "cam1"})
    std::filesystem::remove(log + "/mav0/" + camera + "/sensor.yaml");
  drop(log);
  settle();
  EXPECT_EQ(find<QTabBar>("calibrate_steps")->currentIndex(), 1);
  EXPECT_FALSE(find("calibrate_start")->isEnabled());
  scenario.rig.body = BodyFrame::kCameras;
  drop(scratch.write("lenses.yaml", formatRig(scenario.rig)));
  drop(scratch.write("board.yaml", formatTarget(scenario.poster->target)));
  settle();
  click("calibrate_imu_intrinsics");
  click("calibrate_refine_lenses");
  click("calibrate_start");
  settle();
  EXPECT_THAT(textOf("calibrate_verdict"), HasSubstr("Good"));
  EXPECT_NEAR(std::stod(cell("result_table", 1, 6)), -47.0, 0.2);
  QList<QImage> charts;
  for (const int tab : {0, 3, 4, 5}) {
    showTab(tab);
    EXPECT_FALSE(charts.contains(find("chart_0")->grab().toImage())) << tab;
    charts << find("chart_0")->grab().toImage();
  }
  chooseInNextDialog(scratch.path());
  click("calibrate_save");
  settle();
  EXPECT_THAT(readText(scratch / "rig.yaml"), HasSubstr("gyroscope_matrix"));
  EXPECT_TRUE(readText(scratch / "report.pdf").starts_with("%PDF"));
  click("calibrate_apply");
  EXPECT_FALSE(findFlightFault(window->session().document().rig()));
  const std::vector<double> refined =
      window->session().document().rig().cameras[0].lens.value().parameters();
  const std::vector<double> given = scenario.rig.cameras[0].lens.value().parameters();
  EXPECT_NE(refined, given);
  EXPECT_NEAR(refined[0], given[0], 1.0);
  EXPECT_THAT(textOf("imu_correction"), HasSubstr("scale and misalignment"));
  find<QAbstractButton>("imu_forget")->click();
  EXPECT_FALSE(window->session().document().rig().imu.value().correction);
}

TEST_F(CalibratePageTest, MeasuresNoiseFromADroppedTableAndKeepsTheCameras) {
  openRecording();
  Scenario rest = makeScenario("imu-rest");
  rest.duration_s = 60.0;
  rest.rig.imu->noise.gyro = 8e-4;
  drop(record(rest) + "/mav0/imu0/data.csv");
  settle();
  EXPECT_THAT(textOf("finding_short_log"), HasSubstr("too short"));
  EXPECT_TRUE(find("chart_1")->isVisible());
  click("calibrate_apply");
  const Rig& rig = window->session().document().rig();
  EXPECT_EQ(rig.cameras.size(), 2);
  EXPECT_NEAR(rig.imu->noise.gyro, 8e-4, 1e-4);
}

TEST_F(CalibratePageTest, ExplainsATargetThatCannotBe) {
  openRecording();
  drop(scratch.write("board.yaml", formatTarget(usualTarget(TargetType::kCharuco))));
  QApplication::processEvents();
  const QImage preview = find("target_preview")->grab().toImage();
  type("target_markerLength", "90");
  EXPECT_THAT(textOf("target_message"), HasSubstr("do not fit inside the squares"));
  EXPECT_FALSE(find("calibrate_start")->isEnabled());
  type("target_markerLength", "40");
  EXPECT_TRUE(find("calibrate_start")->isEnabled());
  EXPECT_NE(find("target_preview")->grab().toImage(), preview);
}

}  // namespace
}  // namespace boresight::test
