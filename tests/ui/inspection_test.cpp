#include <QComboBox>
#include <QListWidget>
#include <QMenu>
#include <QTabBar>
#include <QTabWidget>

#include "tests/support/waved_rig.h"
#include "tests/ui/window_fixture.h"
#include "ui/replay/views/camera_view.h"

namespace boresight::test {
namespace {

TEST_F(WindowTest, KeysJumpBetweenEventsAndLeadToTheSetting) {
  Scenario scenario = smallScenario("blackout", 5.0);
  scenario.cameras[1].dark = {{2.0, 2.6}};
  scenario.cameras[0].frozen = {{3.5, 4.0}};
  openAndSettle(record(scenario));
  EXPECT_EQ(find<QTabWidget>("replay_details")->tabText(1).toStdString(), "Events (2 warnings)");

  window->player().seek(1.5);
  press(Qt::Key_N);
  EXPECT_EQ(window->player().frame(), 40);
  EXPECT_THAT(textOf("event_cause"), HasSubstr("cam1 is too dark"));
  press(Qt::Key_N);
  EXPECT_THAT(textOf("event_cause"), HasSubstr("cam0 repeats one image"));
  const std::size_t last = window->player().frame();
  press(Qt::Key_N);
  EXPECT_EQ(window->player().frame(), last);
  press(Qt::Key_P);
  EXPECT_EQ(window->player().frame(), 40);

  EXPECT_THAT(textOf("event_remedy"), HasSubstr("exposure"));
  click("event_setting");
  EXPECT_TRUE(find("frontend.fast_threshold_min")->hasFocus());
}

TEST_F(WindowTest, AClickedFeatureTellsItsHistoryAndTracksTakeColours) {
  openAndSettle(record(smallScenario("blackout", 4.0)));
  window->player().seek(2.0);
  settle();
  auto& view = dynamic_cast<ui::CameraView&>(*find("camera_view_0"));
  const std::vector<TrackReport>& tracks = view.report()->cameras[0].tracks;
  const TrackReport oldest = *std::ranges::max_element(tracks, {}, &TrackReport::age);
  QTest::mouseClick(&view, Qt::LeftButton, {},
                    view.toWidget({oldest.position.x(), oldest.position.y()}).toPoint());
  settle();
  EXPECT_TRUE(find("feature_patches")->isVisible());
  EXPECT_THAT(textOf("feature_story"),
              HasSubstr("Feature " + std::to_string(oldest.id) + " of cam0"));
  click("feature_patches");
  EXPECT_EQ(window->player().frame(), 40 - oldest.age);

  window->player().seek(2.0);
  settle();
  QImage before = view.grab().toImage();
  for (const char* legend : {"Age in images", "Depth in m", "Residual in px", "leaves the image"}) {
    QTest::keyClick(find("colouring"), Qt::Key_Down);
    EXPECT_THAT(textOf("colour_legend"), HasSubstr(legend));
    const QImage now = view.grab().toImage();
    EXPECT_NE(std::exchange(before, now), now) << legend;
  }
}

TEST_F(WindowTest, NoiseAdviceIsAppliedWithOneClick) {
  Scenario scenario = wavedRig("stereo", 10.0);
  scenario.rig.imu.value().noise.accel *= 16.0;
  openAndSettle(record(scenario));
  type("param_search", "imu.accel_noise_scale");
  type("imu.accel_noise_scale", "0.2");
  settle();
  EXPECT_THAT(textOf("score_consistency"),
              AllOf(HasSubstr("Accelerometer noise looks"), HasSubstr("too low")));

  chooseTab("replay_views", "Statistics");
  click("apply_accelerometer");
  settle();
  EXPECT_NEAR(window->session().document().params().imu.accel_noise_scale, 1.0, 0.35);
  EXPECT_EQ(textOf("advice_accelerometer"), "Accelerometer noise fits");

  // With a fault in the rig, the noise is not to blame.
  type("imu.accel_noise_scale", "0.2");
  click("page_rig");
  type("camera_offset", "9");
  click("page_replay");
  settle();
  EXPECT_THAT(textOf("advice_accelerometer"), HasSubstr("times too large"));
  EXPECT_FALSE(find("apply_accelerometer")->isVisible());
  click("ask_doctor_accelerometer");
  EXPECT_TRUE(find("doctor_dialog")->isVisible());
}

TEST_F(WindowTest, SavesAPictureAPlotsDataAndAReport) {
  openAndSettle(record(smallScenario("mono", 3.0)));
  const auto save = [&](const char* action, const std::string& name) {
    QMenu* menu = find<QPushButton>("save_results")->menu();
    menu->popup({});
    menu->close();
    chooseInNextDialog(scratch / name);
    menu->findChild<QAction*>(action)->trigger();
    waitFor([&] { return std::filesystem::exists(scratch / name); });
    return readText(scratch / name);
  };
  EXPECT_GT(
      QImage::fromData(QByteArray::fromStdString(save("save_page_picture", "page.png"))).width(),
      1000);
  EXPECT_TRUE(save("save_report", "report.pdf").starts_with("%PDF"));
  const std::string features = save("save_plot_features", "features.csv");
  EXPECT_EQ(std::ranges::count(features, '\n'), 61);
  EXPECT_TRUE(features.ends_with(
      ',' + std::to_string(window->session().replay()->frame(59).report->cameras[0].aliveCount()) +
      '\n'));

  chooseTab("replay_views", "Statistics");
  chooseInNextDialog(scratch / "stages.csv");
  find("stage_times")->findChild<QAction*>("save_data")->trigger();
  EXPECT_THAT(readText(scratch / "stages.csv"), HasSubstr("tracking"));
}

}  // namespace
}  // namespace boresight::test
