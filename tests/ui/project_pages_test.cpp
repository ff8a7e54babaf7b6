#include <QListWidget>
#include <QPlainTextEdit>
#include <csignal>

#include "core/rig/rig_file.h"
#include "tests/support/program.h"
#include "tests/ui/project_fixture.h"
#include "ui/overlap/box_view.h"

namespace boresight::test {
namespace {

class ProjectPages : public ProjectWindowTest {
 protected:
  void useSettingsOf(const std::filesystem::path& folder) {
    QSettings::setPath(QSettings::NativeFormat, QSettings::UserScope,
                       QString::fromStdString(folder / "settings"));
    reopenWindow();
  }

  [[noreturn]] void workAndBeKilled(const std::filesystem::path& folder) {
    const AirframeLogs logs(folder);
    setUpRig(folder / "quad");
    for (const std::string& log : {logs.cameras(), logs.rest(), logs.imu()}) calibrateFrom(log);
    click("page_overlap");
    open(logs.flight());
    auto* view = find<ui::BoxView>("parent_view");
    QTest::mousePress(view, Qt::LeftButton, Qt::ShiftModifier,
                      view->toWidget({99.5, 79.5}).toPoint());
    QTest::mouseMove(view, view->toWidget({499.5, 399.5}).toPoint());
    QTest::mouseRelease(view, Qt::LeftButton);
    click("page_start");
    QTest::keyClicks(find("project_notes"), "New props: 7\" #2");
    click("page_replay");
    type("threshold.budget", "77");
    settle();
    click("pin");
    chooseTab("replay_views", "Compare");
    onNextDialog([](QDialog& dialog) {
      dialog.findChild<QLineEdit*>()->setText("few & fast");
      dialog.accept();
    });
    click("pin_rename_0");
    activate();
    type("threshold.budget", "99");
    exportTo(folder / "before");
    click("page_replay");
    press(Qt::Key_Right, Qt::ShiftModifier);
    settle();
    waitFor([this] { return !window->session().autosave().busy(); });
    // The failures of this process would otherwise die with it.
    const ::testing::TestResult& result =
        *::testing::UnitTest::GetInstance()->current_test_info()->result();
    for (int i = 0; i < result.total_part_count(); ++i) std::cerr << result.GetTestPartResult(i);
    std::ignore = std::raise(result.Failed() ? SIGABRT : SIGKILL);
    std::abort();
  }
};

TEST_F(ProjectPages, AllIsThereAfterTheProcessIsKilled) {
  // The process that is killed runs this test anew, and finds its folder through the environment.
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  if (!qEnvironmentVariableIsSet("BORESIGHT_TEST_FOLDER"))
    qputenv("BORESIGHT_TEST_FOLDER", scratch.path().c_str());
  const std::filesystem::path folder = qgetenv("BORESIGHT_TEST_FOLDER").toStdString();
  const QByteArray temporary = QDir::tempPath().toUtf8();
  qputenv("TMPDIR", folder.c_str());
  useSettingsOf(folder);
  EXPECT_EXIT(workAndBeKilled(folder), ::testing::KilledBySignal(SIGKILL), "");
  qputenv("TMPDIR", temporary);
  qunsetenv("BORESIGHT_TEST_FOLDER");

  restart();
  settle();
  EXPECT_EQ(window->windowTitle(), "quad – flight – Boresight");
  ASSERT_TRUE(find("timeline")->isVisible());
  EXPECT_EQ(window->player().frame(), 10);
  EXPECT_EQ(project().params.threshold.budget, 99);
  EXPECT_NEAR(rig().overlaps.value().at(0).parent_box.width, 400, 2);
  EXPECT_NEAR(rig().cameras.at(0).lens.value().parameters()[0], 410.0, 1.0);
  EXPECT_NEAR(toSeconds(rig().cameras.at(1).time_offset), 0.004, 3e-4);
  chooseTab("replay_views", "Compare");
  EXPECT_EQ(find<QPushButton>("pin_back_0")->text(), "Back to few && fast");
  EXPECT_THAT(tableText("compare_differences"), HasSubstr("threshold.budget | 99 | 77"));
  click("page_calibrate");
  for (const char* step : {"Cameras", "IMU", "Noise"}) {
    chooseTab("calibrate_steps", step);
    EXPECT_EQ(find<QPushButton>("calibrate_apply")->text(), "Applied to the rig") << step;
    EXPECT_NE(tableText("result_table"), "") << step;
  }
  EXPECT_EQ(markOf("cameras"), "Done");
  EXPECT_EQ(markOf("noise"), "Weak");
  EXPECT_EQ(markOf("export"), "Done");
  EXPECT_EQ(find<QPlainTextEdit>("project_notes")->toPlainText(), "New props: 7\" #2");
  EXPECT_THAT(tableText("recordings"),
              AllOf(HasSubstr("slow board | cameras"), HasSubstr("data.csv | noise"),
                    HasSubstr("brisk board | imu"),
                    HasSubstr("few & fast | rig version 5; threshold.budget=99")));
  exportTo(folder / "after");
  EXPECT_EQ(filesBelow(folder / "after"), filesBelow(folder / "before"));
  ASSERT_EQ(program({"export", "--project", folder / "quad.boresight", "--format", "onboard",
                     "--out", folder / "command"})
                .status,
            0);
  EXPECT_EQ(filesBelow(folder / "command"), filesBelow(folder / "before"));
}

TEST_F(ProjectPages, ValuesShowTheirSourcesAndVersionsAreComparedAndRestored) {
  const AirframeLogs logs(scratch.path());
  setUpRig(scratch / "quad");
  EXPECT_EQ(markOf("cameras"), "Weak");
  calibrateFrom(logs.cameras());
  const std::string measured = formatRig(rig());
  click("rig_name");
  type("lens_0", "420");
  EXPECT_EQ(find<QToolButton>("rig_name")->text(), "Rig: quad, version 3");
  chooseTab("rig_views", "Sources");
  EXPECT_THAT(tableText("rig_sources"),
              AllOf(::testing::ContainsRegex("Typed, 2[^\n]*\n +cam0: Focal length \\| 420"),
                    HasSubstr("Measured in the Cameras step from slow board (simulated), 2"),
                    HasSubstr("From the template stereo"),
                    ::testing::ContainsRegex("Not stated[^\n]*\n +cam0: Time offset")));
  EXPECT_EQ(markOf("cameras"), "Stale");

  click("step_rig");
  chooseTab("rig_views", "Versions");
  clickRow("rig_versions", 1);
  EXPECT_THAT(tableText("rig_differences"),
              ::testing::MatchesRegex("cam0: Focal length \\| 4[01][^\n]* \\| 420[^\n]*\n"));
  click("restore_version");
  EXPECT_EQ(formatRig(rig()), measured);
  EXPECT_THAT(tableText("rig_versions"),
              ::testing::ContainsRegex("^4 \\(in use\\)[^\n]*Restored from version 2\n3 "));
  EXPECT_EQ(markOf("cameras"), "Done");
}

TEST_F(ProjectPages, AMovedLogIsFoundAgainOrAskedFor) {
  const Scratch far_away;
  openAndSettle(record(smallScenario("mono", 1.0)));
  click("pin");
  chooseInNextDialog(scratch / "quad");
  press(Qt::Key_S, Qt::ControlModifier);
  const auto reopen = [this] {
    restart();
    settle();
    return window->session().source().location;
  };
  // Another flight of the same name lies nearer.
  writeEurocLog(*simulate(smallScenario("mono", 0.5)), scratch / "a/log", Executor(0));
  std::filesystem::create_directories(scratch / "archive/june");
  std::filesystem::rename(scratch / "log", scratch / "archive/june/log");
  EXPECT_EQ(reopen(), scratch / "archive/june/log");

  std::filesystem::rename(scratch / "archive/june/log", far_away / "renamed");
  const auto answer_with = [&](const std::string& folder) {
    onNextDialog([&, folder](QDialog& dialog) {
      EXPECT_THAT(dynamic_cast<QMessageBox&>(dialog).text().toStdString(),
                  HasSubstr("Where is log now?"));
      QTest::mouseClick(dynamic_cast<QMessageBox&>(dialog).button(QMessageBox::Yes),
                        Qt::LeftButton);
      chooseInNextDialog(folder);
    });
  };
  answer_with(scratch / "a/log");
  EXPECT_EQ(reopen(), "");
  EXPECT_THAT(textOf("banner_text"), HasSubstr("this is another log"));
  answer_with(far_away / "renamed");
  EXPECT_EQ(reopen(), far_away / "renamed");
  EXPECT_EQ(project().pinsOf(window->session().recordingId()).size(), 1);
}

TEST_F(ProjectPages, AnyFileOpensFromTheCommandLineAndUnnamedWorkStaysWithinReach) {
  const auto start_with = [this](const std::string& file) {
    ui::LaunchOptions options;
    options.flight.source.location = file;
    restart(options);
    settle();
  };
  const std::string log = record(smallScenario("mono", 0.5));
  start_with(log);
  click("pin");
  start_with(scratch.write("mine.yaml", formatRig(AirframeLogs(scratch.path()).truth())));
  EXPECT_TRUE(find("sensors")->isVisible() && project().pins.empty());
  EXPECT_EQ(find<QToolButton>("rig_name")->text(), "Rig: mine.yaml, version 1");
  ASSERT_EQ(program({"project", "new", scratch / "hexa", "--set", "threshold.budget=55"}).status,
            0);
  start_with(scratch / "hexa.boresight");
  EXPECT_EQ(textOf("project_title"), "hexa");
  EXPECT_EQ(project().params.threshold.budget, 55);
  EXPECT_THAT(program({"project", "set", scratch / "hexa.boresight", "--notes", "x"}).err,
              HasSubstr("open in another window"));

  auto* recent = find<QListWidget>("recent_projects");
  waitFor([&] { return recent->count() == 3; });
  EXPECT_TRUE(recent->item(2)->text().startsWith("Unnamed: log"));
  QTest::mouseClick(recent->viewport(), Qt::LeftButton, {},
                    recent->visualItemRect(recent->item(2)).center());
  click("recent_open");
  settle();
  EXPECT_EQ(project().pins.size(), 1);
  EXPECT_NE(window->session().replay(), nullptr);

  trigger("close_project");
  for (const char* page : {"rig", "calibrate", "overlap", "replay", "export", "start"}) {
    click(QString("page_") + page);
    settle();
    EXPECT_FALSE(window->grab().isNull());
  }
  EXPECT_EQ(textOf("log_status"), "No log is open");
  EXPECT_EQ(markOf("rig"), "To do");
}

TEST_F(ProjectPages, AProjectThatCannotBeSavedSaysSoAndGoesOnElsewhere) {
  std::filesystem::create_directory(scratch / "card");
  setUpRig(scratch / "card/quad");
  waitFor([this] { return !window->session().autosave().busy(); });
  std::filesystem::remove_all(scratch / "card");
  scratch.write("card", "The card has been taken out.");
  type("camera_offset", "7");
  waitFor([this] { return window->windowTitle().contains("not saved"); });
  EXPECT_THAT(answerAfter([this] { EXPECT_FALSE(window->close()); }, QMessageBox::Cancel),
              HasSubstr("could not be saved"));
  chooseInNextDialog(scratch / "rescued");
  press(Qt::Key_S, Qt::ControlModifier);
  EXPECT_TRUE(window->close());
  Findings notices;
  EXPECT_EQ(readProject(scratch / "rescued.boresight", notices).rig.rig.cameras.at(0).time_offset,
            7 * kMillisecond);
}

}  // namespace
}  // namespace boresight::test
