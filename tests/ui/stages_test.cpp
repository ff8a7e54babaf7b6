#include <QComboBox>
#include <QMenu>
#include <QPushButton>
#include <QTabBar>
#include <QTableWidget>

#include "core/params/params_file.h"
#include "io/log/trajectory_file.h"
#include "tests/support/networks.h"
#include "tests/support/program.h"
#include "tests/ui/window_fixture.h"
#include "ui/replay/inspection/match_view.h"

namespace boresight::test {
namespace {

class StagesWindowTest : public WindowTest {
 protected:
  void choosePreset(const QString& name) {
    QMenu* menu = find<QPushButton>("presets")->menu();
    menu->popup({});
    QTest::mouseClick(menu, Qt::LeftButton, {},
                      menu->actionGeometry(menu->findChild<QAction*>("preset_" + name)).center());
    settle();
  }
  [[nodiscard]] const Analysis& analysis() const { return *window->session().analysis(); }
};

TEST_F(StagesWindowTest, LoopsAreListedWithTheirMatchesAndEqualThoseOfRun) {
  // A whole turn, so that no track lasts from the start to the return.
  Scenario scenario = smallScenario("laps", 12.0);
  scenario.path = multirotorPath(
      [](double time_s) { return Vector3d(Vector3d(0.0, 0.0, 2.0) + 8.0 * sway(time_s)); },
      [](double time_s) { return 2.0 * kPi * smoothStep((time_s - 1.0) / 9.0); });
  const std::string log = record(scenario);
  openAndSettle(log);
  const auto* tabs = find<QTabBar>("replay_views");
  EXPECT_LE(tabs->sizeHint().width(), tabs->width()) << "a tab is cut off";
  chooseTab("replay_views", "Loops");
  EXPECT_FALSE(find("loop_list")->isVisible());
  for (QPushButton* button : window->findChildren<QPushButton*>()) {
    if (button->isVisible() && button->text() == "Close loops")
      QTest::mouseClick(button, Qt::LeftButton);
  }
  settle();
  const std::vector<Loop> loops = analysis().loops->loops;
  ASSERT_FALSE(loops.empty());
  auto* list = find<QTableWidget>("loop_list");
  ASSERT_EQ(list->rowCount(), loops.size());
  QTest::mouseClick(list->viewport(), Qt::LeftButton, {},
                    list->visualItemRect(list->item(list->rowCount() - 1, 1)).center());
  settle();
  EXPECT_EQ(window->session().playback()->frameTime(window->player().frame()),
            loops.back().now.stamp);
  EXPECT_EQ(dynamic_cast<ui::MatchView&>(*find("loop_matches")).matchCount(),
            loops.back().matches.size());
  EXPECT_THAT(textOf("loop_summary"), HasSubstr("corrected"));
  EXPECT_THAT(textOf("score_details"), HasSubstr("Corrected by"));
  EXPECT_EQ(std::ranges::count(analysis().events.all(), EventKind::kLoop, &Event::kind),
            loops.size());

  const nlohmann::json summary =
      program({"run", log, "--set", "loop.enabled=true", "--json", "--out", scratch / "run"})
          .json();
  EXPECT_EQ(summary["loop_closure"]["loops"].size(), loops.size());
  EXPECT_EQ(summary["loop_closure"]["score"]["error_m"],
            analysis().corrected_score.value().error_m);
  EXPECT_EQ(std::ranges::count(readText(scratch / "run/trajectory_corrected.tum"), '\n'),
            std::ranges::count(readText(scratch / "run/trajectory.tum"), '\n'));
  ASSERT_EQ(program({"run", log, "--to", "2", "--out", scratch / "run"}).status, 0);
  EXPECT_FALSE(std::filesystem::exists(scratch / "run/trajectory_corrected.tum"));
}

TEST_F(StagesWindowTest, LearnedOdometryAsksForItsNetworkAndItsFilterTunesLive) {
  openAndSettle(record(smallScenario("blackout", 2.5)));
  choosePreset("learned-vo");
  EXPECT_THAT(textOf("banner_text"), HasSubstr("needs a network"));
  chooseInNextDialog(scratch.write("broken.onnx", "no model"));
  click("frontend.learned.model");
  settle();
  EXPECT_THAT(textOf("banner_text"), AllOf(HasSubstr("broken.onnx"), HasSubstr("1x65x")));
  drop(scratch.write("toy.onnx", toyNetwork(ToyLayout::kPixels, 0, 0)));
  settle();
  EXPECT_EQ(textOf("frontend.learned.model.name"), "Network: toy.onnx");
  EXPECT_FALSE(find("banner_text")->isVisible());
  ASSERT_GT(analysis().estimate.size(), 20);

  const auto last = [&](const char* plot) {
    return analysis().findPlot(plot)->series[0].values.back();
  };
  const double velocity_sigma = last("velocity_sigma");
  const double position_sigma = last("position_sigma");
  type("param_search", "odometry");
  type("odometry.process_noise", "100");
  settle();
  EXPECT_GT(last("velocity_sigma"), 2.0 * velocity_sigma);
  type("odometry.measurement_noise", "20");
  settle();
  EXPECT_GT(last("position_sigma"), 2.0 * position_sigma);
  chooseTab("replay_views", "Statistics");
  EXPECT_THAT(textOf("advice_odometry"), HasSubstr("too high"));
  click("defaults");
  settle();
  EXPECT_TRUE(find("advice_gyroscope")->isVisible());
}

TEST_F(StagesWindowTest, StereoOdometryOnOneCameraSaysSoAndUndoGoesBack) {
  openAndSettle(record(smallScenario("mono", 2.5)));
  choosePreset("stereo-vo");
  EXPECT_THAT(textOf("banner_text"), HasSubstr("needs a stereo pair"));
  EXPECT_TRUE(analysis().estimate.empty());
  click("undo");
  settle();
  EXPECT_FALSE(analysis().estimate.empty());
}

}  // namespace
}  // namespace boresight::test
