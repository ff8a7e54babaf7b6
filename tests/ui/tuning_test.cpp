#include <QComboBox>
#include <QListWidget>
#include <QSlider>
#include <QTableWidget>

#include <fmt/format.h>

#include "core/base/random.h"
#include "core/params/declarations.h"
#include "core/params/params_file.h"
#include "core/rig/rig_file.h"
#include "io/log/trajectory_file.h"
#include "tests/support/program.h"
#include "tests/ui/window_fixture.h"

namespace boresight::test {
namespace {

std::string cellsOf(const QTableWidget& table, int row) {
  QStringList cells;
  for (int column = 0; column < table.columnCount(); ++column)
    cells << table.item(row, column)->text();
  return cells.join('|').toStdString();
}

TEST_F(WindowTest, PinnedRunsAreComparedAndOneClickGoesBack) {
  openAndSettle(record(smallScenario("blackout", 5.0)));
  const ui::Session& session = window->session();
  const Trajectory first = session.analysis()->estimate;
  const double first_m = session.analysis()->score.value().error_m;
  press(Qt::Key_P, Qt::ControlModifier);
  waitFor([&] { return !find("pin")->isEnabled(); });

  type("threshold.budget", "40");
  EXPECT_THAT(textOf("score_state"), HasSubstr("Preview"));
  EXPECT_FALSE(find("pin")->isEnabled());
  settle();
  chooseTab("replay_views", "Compare");
  const QTableWidget& figures = *find<QTableWidget>("compare_figures");
  EXPECT_EQ(cellsOf(figures, 0), fmt::format("ATE (m)|{:.3g}|{:.3g}",
                                             session.analysis()->score.value().error_m, first_m));
  ASSERT_EQ(find<QTableWidget>("compare_differences")->rowCount(), 1);
  EXPECT_EQ(cellsOf(*find<QTableWidget>("compare_differences"), 0), "threshold.budget|40|150");

  click("pin");
  click("pin_back_0");
  settle();
  EXPECT_EQ(exactly(session.analysis()->estimate), exactly(first));

  QTest::keyClick(find("reference"), Qt::Key_End);
  settle();
  const double gap_m =
      (first.back().world_from_body.translation - first.front().world_from_body.translation).norm();
  EXPECT_THAT(cellsOf(figures, 0), HasSubstr(fmt::format("Loop gap (m)|{0:.3g}|{0:.3g}|", gap_m)));
  click("pin_remove_0");
  EXPECT_EQ(figures.horizontalHeaderItem(2)->text().toStdString(), "B");
}

TEST_F(WindowTest, ASearchIsStoppedResumedAndApplied) {
  openAndSettle(record(smallScenario("blackout", 4.0)));
  type("threshold.budget", "40");
  type("param_search", "imu.gyro_noise_scale");
  type("imu.gyro_noise_scale", "90");
  settle();
  const double bad_m = window->session().analysis()->score.value().error_m;
  chooseTab("replay_views", "Auto-tune");
  type("search_trials", "600");
  click("search_start");
  waitFor([&] { return find("search_apply")->isVisible(); });
  click("search_start");
  EXPECT_EQ(find<QPushButton>("search_start")->text().toStdString(), "Resume");

  type("search_trials", "6");
  click("search_start");
  settle();
  EXPECT_THAT(textOf("search_verdict"),
              AllOf(HasSubstr("is the best"), HasSubstr("Nothing could be held out")));
  click("search_apply");
  settle();
  const double error_m = window->session().analysis()->score.value().error_m;
  EXPECT_LT(error_m, 0.5 * bad_m);
  EXPECT_THAT(textOf("search_verdict"), HasSubstr(fmt::format("{:.3g} m against", error_m)));

  Rig edited = window->session().document().rig();
  edited.cameras.at(0).time_offset += kMillisecond;
  window->session().document().setRig(edited, "Time offset");
  settle();
  EXPECT_FALSE(find("search_apply")->isVisible());
}

/// Works the Replay page at random, as a hurried user would.
class RestlessWindowTest : public WindowTest {
 protected:
  void editAnyParameter() {
    const ParamDeclaration& param = paramDeclarations()[below(paramDeclarations().size())];
    const QString key = QString::fromStdString(param.key);
    type("param_search", param.key);
    if (param.type == ParamType::kSwitch) {
      click(key);
    } else if (param.type == ParamType::kChoice) {
      QTest::keyClick(find(key), below(2) == 0 ? Qt::Key_Down : Qt::Key_Up);
    } else {
      QTest::keyClick(find(key + ".slider"), below(2) == 0 ? Qt::Key_PageUp : Qt::Key_PageDown);
    }
    press(Qt::Key_Escape);
  }
  void clickIfOffered(const QString& name) {
    if (find(name)->isVisible() && find(name)->isEnabled()) click(name);
  }
  void clickAnywhereIn(const QString& name) {
    QWidget* widget = find(name);
    if (widget->isVisible())
      QTest::mouseClick(
          widget, Qt::LeftButton, {},
          QPointF(random.uniform(0.0, widget->width()), random.uniform(0.0, widget->height()))
              .toPoint());
  }
  /// A new rig ends the replay and begins another, as does its undo.
  void moveACamera() {
    Rig rig = window->session().document().rig();
    rig.cameras[1].time_offset += kMillisecond / 10;
    window->session().document().setRig(rig, "Time offset");
    window->session().document().endEdit();
  }
  void doAnything(const std::string& log) {
    constexpr std::array kKeys{Qt::Key_Space, Qt::Key_Left, Qt::Key_Right, Qt::Key_Home,
                               Qt::Key_End,   Qt::Key_N,    Qt::Key_P};
    constexpr std::array kButtons{"pin",          "pin_back_0",   "pin_remove_0",
                                  "search_start", "search_apply", "defaults"};
    constexpr std::array kViews{"Flight",     "Flight",     "Flight",  "Flight",   "Loops",
                                "IMU filter", "Statistics", "Compare", "Auto-tune"};
    const std::vector<std::pair<std::size_t, std::function<void()>>> weighted{
        {10, [&] { editAnyParameter(); }},
        {6, [&] { clickAnywhereIn("timeline"); }},
        {3, [&] { press(kKeys.at(below(kKeys.size()))); }},
        {3, [&] { clickIfOffered("undo"); }},
        {3, [&] { clickIfOffered(kButtons.at(below(kButtons.size()))); }},
        {3, [&] { clickAnywhereIn("camera_view_0"); }},
        {2, [&] { chooseTab("replay_views", kViews.at(below(kViews.size()))); }},
        {1, [&] { QTest::keyClick(find("colouring"), below(3) == 0 ? Qt::Key_Up : Qt::Key_Down); }},
        {1, [&] { QTest::keyClick(find("reference"), below(2) == 0 ? Qt::Key_Up : Qt::Key_Down); }},
        {1, [&] { moveACamera(); }},
        {1, [&] {
           drop(log);
           clickIfOffered("cancel_opening");
         }}};
    std::vector<const std::function<void()>*> lots;
    for (const auto& [weight, action] : weighted) lots.insert(lots.end(), weight, &action);
    (*lots[below(lots.size())])();
  }
  std::size_t below(std::size_t count) { return random.bits() % count; }

  Random random{8};
};

TEST_F(RestlessWindowTest, HundredsOfEditsSeeksAndCancelsEndAsAPlainRun) {
  const std::string log = record(smallScenario("blackout", 4.0));
  openAndSettle(log);
  for (int round = 0; round < 6; ++round) {
    for (int action = 0; action < 100; ++action) {
      doAnything(log);
      QTest::qWait(static_cast<int>(below(3) == 0 ? below(60) : 0));
    }
    chooseTab("replay_views", "Auto-tune");
    if (find<QPushButton>("search_start")->text() == "Stop") click("search_start");
    // `run` refuses a filter that the window only leaves out.
    ui::Document& document = window->session().document();
    if (window->session().warnings().join(' ').contains("without the IMU filter")) {
      Params params = document.params();
      params.prefilter = Params().prefilter;
      document.replaceParams(params, "No filter");
    }
    // So it does a learned front end without a network.
    if (Params params = document.params(); params.stages.frontend == FrontendKind::kLearned) {
      params.stages.frontend = FrontendKind::kDescriptors;
      document.replaceParams(params, "No network");
    }
    settle();

    const Outcome run = program(
        {"run", log, "--rig", scratch.write("rig.yaml", formatRig(document.rig())), "--params",
         scratch.write("params.yaml", formatParams(document.params())), "--reference",
         kReferenceNames[window->session().reference()], "--out", scratch / "run", "--json"});
    ASSERT_EQ(run.status, 0) << run.err;
    const Analysis& shown = *window->session().analysis();
    ASSERT_GT(shown.estimate.size(), 20);
    writeTrajectory(scratch / "shown.tum", shown.estimate, TrajectoryFormat::kTum);
    EXPECT_EQ(readText(scratch / "shown.tum"), readText(scratch / "run/trajectory.tum"));
    const nlohmann::json summary = run.json();
    EXPECT_EQ(summary["score"].is_null() ? -1.0 : summary["score"]["error_m"].get<double>(),
              shown.score ? shown.score->error_m : -1.0);
    EXPECT_EQ(summary["imu_rate"]["largest_step_m"], shown.largest_output_step_m);
    ASSERT_EQ(summary["events"].size(), shown.events.all().size());
    for (std::size_t i = 0; i < shown.events.all().size(); ++i)
      EXPECT_EQ(summary["events"][i]["end_s"], shown.events.all()[i].end_s);
    for (std::size_t i = 0; i < shown.consistency.verdicts().size(); ++i)
      EXPECT_EQ(summary["consistency"][i]["fit"],
                kNoiseFitNames[shown.consistency.verdicts()[i].fit]);
    clickIfOffered("pin");
    chooseTab("replay_views", "Flight");
  }
}

}  // namespace
}  // namespace boresight::test
