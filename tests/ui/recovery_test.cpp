#include <QLockFile>

#include "core/rig/rig_file.h"
#include "io/open/open_log.h"
#include "tests/ui/window_fixture.h"

namespace boresight::test {
namespace {

class RecoveryTest : public WindowTest {
 protected:
  /// As the window of a release without projects leaves it when it crashes.
  void leaveUnsavedWork() {
    const std::string log = record(smallScenario("mono", 1.0));
    Rig edited = openLog(log)->index().rig;
    edited.cameras[0].time_offset = 3 * kMillisecond;
    edited.cameras[0].provenance = {};
    const QString nested = QString::fromStdString(formatRig(edited)).replace("\n", "\n  ");
    scratch.write(kLeft, "format: boresight-unsaved\nversion: 1\nlogs: [" + yamlString(log) +
                             "]\nrig:\n  " + nested.toStdString() +
                             "\nparams:\n  threshold: {budget: 77}\n");
  }
  void restartAndAnswer(QMessageBox::StandardButton button) {
    bool asked = false;
    answerNextQuestion(button, &asked);
    restart();
    waitFor([&] { return asked; });
    settle();
  }
  [[nodiscard]] bool isLeft() const { return std::filesystem::exists(scratch / kLeft); }

  static constexpr const char* kLeft = "data/boresight/unsaved/left.yaml";
};

TEST_F(RecoveryTest, AReleasesUnsavedWorkComesBackWithItsLogAsAProject) {
  leaveUnsavedWork();
  restartAndAnswer(QMessageBox::Cancel);
  EXPECT_TRUE(isLeft() && project().params == Params());
  restartAndAnswer(QMessageBox::Yes);
  EXPECT_FALSE(isLeft());
  for (int start = 0; start < 2; ++start) {
    EXPECT_EQ(project().params.threshold.budget, 77);
    ASSERT_TRUE(window->session().playback());
    EXPECT_EQ(window->session().playback()->rig().cameras.at(0).time_offset, 3 * kMillisecond);
    restart();
    settle();
  }
}

TEST_F(RecoveryTest, TheWorkOfAWindowThatStillRunsIsNotOffered) {
  leaveUnsavedWork();
  QLockFile running(QString::fromStdString(scratch / kLeft) + ".lock");
  ASSERT_TRUE(running.tryLock());
  restart();
  settle();
  QApplication::processEvents();
  running.unlock();
  restartAndAnswer(QMessageBox::Discard);
  EXPECT_FALSE(isLeft());
}

TEST_F(RecoveryTest, ADamagedCopyIsExplainedAndKept) {
  scratch.write(kLeft, "format: boresight-unsaved\nversion: 1\nlogs: [\n");
  restartAndAnswer(QMessageBox::Yes);
  EXPECT_THAT(textOf("banner_text"), HasSubstr("left.yaml:"));
  EXPECT_TRUE(isLeft());
}

}  // namespace
}  // namespace boresight::test
