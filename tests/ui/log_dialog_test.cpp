#include <QAction>
#include <QClipboard>
#include <QPlainTextEdit>

#include "core/params/params_file.h"
#include "tests/ui/window_fixture.h"

namespace boresight::test {
namespace {

using LogDialogTest = WindowTest;

TEST_F(LogDialogTest, ShowsErrorsAndQtsMessagesAndFollowsTheFile) {
  drop(scratch / "<b>missing");
  settle();
  window->findChild<QAction*>("show_log")->trigger();
  const auto shown = [this] { return find<QPlainTextEdit>("log_text")->toPlainText(); };
  qWarning("a complaint");
  waitFor([&] { return shown().contains("[warning] Qt: a complaint"); });
  EXPECT_THAT(shown().toStdString(),
              AllOf(HasSubstr("Window opened"), HasSubstr("[error]"), HasSubstr("<b>missing")));
  click("log_copy");
  EXPECT_EQ(QGuiApplication::clipboard()->text(), shown());
  click("log_close");
  EXPECT_FALSE(find("log_dialog")->isVisible());
  EXPECT_THAT(readText(scratch / "data/boresight/log/boresight.log"), HasSubstr("a complaint"));
}

TEST_F(LogDialogTest, TheFileTakesDebugLinesOnlyWhenVerbose) {
  logDebug("while quiet");
  ui::LaunchOptions options;
  options.verbose = true;
  window->start(options);
  logDebug("while verbose");
  settle();
  EXPECT_THAT(readText(scratch / "data/boresight/log/boresight.log"),
              AllOf(HasSubstr("while verbose"), Not(HasSubstr("while quiet"))));
}

TEST_F(LogDialogTest, KeepsShowingWhatCameBeforeARotation) {
  window->session().document().replaceParams(loadParams("slam"), "Choose a preset");
  window->findChild<QAction*>("show_log")->trigger();
  const std::filesystem::path folder = scratch / "data/boresight/log";
  std::filesystem::rename(folder / "boresight.log", folder / "boresight.1.log");
  logInfo("new");
  const auto shown = [this] { return find<QPlainTextEdit>("log_text")->toPlainText(); };
  waitFor([&] { return shown().endsWith("new"); });
  EXPECT_EQ(shown().count("Edit: Choose a preset"), 1);
}

TEST_F(LogDialogTest, AFolderThatCannotBeWrittenIsSaidThereAndStopsNothing) {
  window.reset();
  qputenv("XDG_DATA_HOME", scratch.write("plain", "").c_str());
  reopenWindow();
  window->findChild<QAction*>("show_log")->trigger();
  EXPECT_THAT(textOf("log_place"), HasSubstr("Nothing is being logged"));
}

}  // namespace
}  // namespace boresight::test
