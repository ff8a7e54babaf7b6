#include "core/rig/rig_file.h"
#include "tests/ui/window_fixture.h"

namespace boresight::test {
namespace {

class RecoveryTest : public WindowTest {
 protected:
  [[nodiscard]] QStringList keptFiles() const {
    return QDir(QString::fromStdString(scratch / "data/boresight/unsaved")).entryList({"*.yaml"});
  }
  void leaveUnsavedWork() {
    openAndSettle(record(smallScenario("mono", 1.0)));
    type("threshold.budget", "77");
    Rig rig = window->session().document().rig();
    rig.cameras[0].time_offset = 3 * kMillisecond;
    window->session().document().setRig(rig, "Time offset");
    waitFor([this] { return keptFiles().size() == 1; });
  }
  /// The window goes without being closed, as in a crash.
  void restartAndAnswer(QMessageBox::StandardButton button) {
    window.reset();
    reopenWindow();
    bool asked = false;
    answerNextQuestion(button, &asked);
    window->start({});
    waitFor([&] { return asked; });
    settle();
  }
  [[nodiscard]] int budget() const {
    return window->session().document().params().threshold.budget;
  }
};

TEST_F(RecoveryTest, WorkComesBackWithItsLogAndIsStillUnsaved) {
  leaveUnsavedWork();
  restartAndAnswer(QMessageBox::Cancel);
  EXPECT_EQ(budget(), Params().threshold.budget);
  for (int crash = 0; crash < 2; ++crash) {
    restartAndAnswer(QMessageBox::Yes);
    EXPECT_EQ(budget(), 77);
    EXPECT_EQ(window->session().playback()->rig().cameras.at(0).time_offset, 3 * kMillisecond);
    EXPECT_EQ(keptFiles().size(), 1);
  }
  answerNextQuestion(QMessageBox::Discard);
  EXPECT_TRUE(window->close());
  EXPECT_TRUE(keptFiles().empty());
}

TEST_F(RecoveryTest, TheWorkOfAWindowThatStillRunsIsNotOffered) {
  leaveUnsavedWork();
  std::unique_ptr<ui::MainWindow> running = std::move(window);
  reopenWindow();
  bool asked = false;
  answerNextQuestion(QMessageBox::Discard, &asked);
  window->start({});
  settle();
  QApplication::processEvents();
  EXPECT_FALSE(asked);

  running.reset();
  window->start({});
  waitFor([&] { return asked; });
  EXPECT_TRUE(keptFiles().empty());
}

TEST_F(RecoveryTest, ADamagedCopyIsExplainedAndKept) {
  scratch.write("data/boresight/unsaved/left.yaml",
                "format: boresight-unsaved\nversion: 1\nlogs: [\n");
  restartAndAnswer(QMessageBox::Yes);
  EXPECT_THAT(textOf("banner_text"), HasSubstr("left.yaml:"));
  EXPECT_EQ(keptFiles().size(), 1);
}

}  // namespace
}  // namespace boresight::test
