#include <QComboBox>
#include <QDoubleSpinBox>

#include "core/params/declarations.h"
#include "io/log/trajectory_file.h"
#include "tests/support/program.h"
#include "tests/ui/window_fixture.h"
#include "ui/widgets/orbit_view.h"

namespace boresight::test {
namespace {

TEST_F(WindowTest, OpenPlayTuneExportAndRunGivesWhatWasShown) {
  const std::string log = record(smallScenario("blackout", 5.0));
  drop(log);
  waitFor([&] { return window->player().frame() > 25; });
  EXPECT_TRUE(window->player().playing());
  type("threshold.budget", "90");
  settle();
  EXPECT_EQ(textOf("score_state"), "Final (simulated)");
  writeTrajectory(scratch / "shown.tum", window->session().analysis()->estimate,
                  TrajectoryFormat::kTum);

  click("page_export");
  type("export_folder", scratch / "export");
  settle();
  click("export_write");
  EXPECT_THAT(textOf("export_message"), HasSubstr("Wrote rig.yaml, params.yaml, manifest.yaml"));
  ASSERT_EQ(program({"run", log, "--rig", scratch / "export/rig.yaml", "--params",
                     scratch / "export/params.yaml", "--out", scratch / "tuned"})
                .status,
            0);
  ASSERT_EQ(program({"run", log, "--out", scratch / "plain"}).status, 0);
  EXPECT_EQ(readText(scratch / "tuned/trajectory.tum"), readText(scratch / "shown.tum"));
  EXPECT_NE(readText(scratch / "plain/trajectory.tum"), readText(scratch / "shown.tum"));
  EXPECT_TRUE(window->close());
}

TEST_F(WindowTest, TransportFollowsKeysAndClicks) {
  drop(record(smallScenario("mono", 4.0)));
  waitFor([&] { return window->player().playing(); });
  const ui::Player& player = window->player();
  press(Qt::Key_Space);
  EXPECT_FALSE(player.playing());
  press(Qt::Key_Home);
  press(Qt::Key_Right, Qt::ShiftModifier);
  click("step_forward");
  EXPECT_EQ(player.frame(), 21);
  QWidget* timeline = find("timeline");
  QTest::mouseClick(timeline, Qt::LeftButton, {}, timeline->contentsRect().center());
  EXPECT_EQ(player.frame(), 39);
  settle();
  EXPECT_EQ(player.shownFrame(), 39);
  EXPECT_THAT(textOf("frame_status"), HasSubstr("Tracking at"));
  QTest::keyClick(find("speed"), Qt::Key_Down);
  EXPECT_EQ(player.speed(), 2.0);
  click("play");
  waitFor([&] { return !player.playing(); });
  EXPECT_EQ(player.frame(), 79);
}

TEST_F(WindowTest, OverlaysSwitchAndThePathOrbits) {
  drop(record(smallScenario("mono", 3.0)));
  waitFor([&] { return window->player().playing(); });
  press(Qt::Key_End);
  settle();
  const QImage with = find("camera_view_0")->grab().toImage();
  click("overlay_trails");
  EXPECT_NE(find("camera_view_0")->grab().toImage(), with);
  click("overlay_trails");
  EXPECT_EQ(find("camera_view_0")->grab().toImage(), with);

  auto& view = dynamic_cast<ui::OrbitView&>(*find("path_view"));
  const QPointF origin = view.project(Vector3d::Zero()).value();
  drag(&view, {50, 50}, {150, 70});
  EXPECT_GT(QLineF(view.project(Vector3d::Zero()).value(), origin).length(), 10.0);
  EXPECT_LE(window->minimumSizeHint().width(), 1100);
  EXPECT_LE(window->minimumSizeHint().height(), 650);
}

TEST_F(WindowTest, EveryParameterHasAControlWithSearchUndoAndReset) {
  drop(record(smallScenario("mono", 0.5)));
  settle();
  const Params& params = window->session().document().params();
  for (const ParamDeclaration& param : paramDeclarations()) {
    const QString key = QString::fromStdString(param.key);
    type("param_search", param.key);
    if (param.type == ParamType::kSwitch) {
      click(key);
    } else if (param.type == ParamType::kChoice) {
      QTest::keyClick(find(key), param.initial == 0.0 ? Qt::Key_Down : Qt::Key_Up);
    } else {
      type(key, param.format(param.initial == param.max ? param.min : param.max));
    }
    EXPECT_NE(param.get(params), param.initial) << param.key;
    click(key + ".reset");
    EXPECT_TRUE(params == Params()) << param.key;
  }
  type("param_search", "pixel noise");
  find("smoother.pixel_noise_px.slider")->setFocus();
  press(Qt::Key_End);
  EXPECT_EQ(find<QDoubleSpinBox>("smoother.pixel_noise_px")->value(), 5.0);
  click("undo");
  EXPECT_TRUE(params == Params());
}

TEST_F(WindowTest, BadInputIsExplainedAndLosesNothing) {
  const std::string log = record(smallScenario("mono", 0.5));
  std::filesystem::remove(log + "/mav0/cam0/sensor.yaml");
  drop(log);
  settle();
  EXPECT_THAT(textOf("banner_text"),
              AllOf(HasSubstr("Only features are tracked"), HasSubstr("cam0 is not calibrated")));
  drop(scratch.write("<b>rig.yaml", "cameras: []\nimo: 1\n"));
  settle();
  EXPECT_THAT(textOf("banner_text"), HasSubstr("<b>rig.yaml:2: unknown key 'imo'"));
  EXPECT_EQ(find<QLabel>("banner_text")->textFormat(), Qt::PlainText);
  EXPECT_NE(window->session().replay(), nullptr);
}

}  // namespace
}  // namespace boresight::test
