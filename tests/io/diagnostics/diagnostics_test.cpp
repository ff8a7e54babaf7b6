#include "io/diagnostics/diagnostics.h"

#include <algorithm>
#include <sstream>

#include <fmt/core.h>

#include "core/base/executor.h"
#include "tests/support/files.h"

namespace boresight::test {
namespace {

TEST(Diagnostics, ReachAnOutputOnlyWhileItLivesAndOneCallMakesOneLine) {
  std::ostringstream stream;
  logInfo("before");
  {
    const DiagnosticOutput output(stream);
    logDiagnostic(DiagnosticLevel::kWarning, "a name with {} and\na line end");
  }
  logInfo("after");
  EXPECT_THAT(stream.str(), AllOf(HasSubstr("[warning] a name with {} and"),
                                  ::testing::EndsWith("a line end\n")));
  EXPECT_EQ(std::ranges::count(stream.str(), '\n'), 1);
}

TEST(Diagnostics, LinesFromSeveralThreadsStayWhole) {
  std::ostringstream stream;
  const DiagnosticOutput output(stream);
  Executor(0).forEach(200, [](std::size_t job) { logDebug(fmt::format("job {} done", job)); });
  const std::string text = stream.str();
  for (int job = 0; job < 200; ++job)
    EXPECT_THAT(text, HasSubstr(fmt::format("] [debug] job {} done\n", job)));
}

TEST(Diagnostics, AFileIsAppendedToAndKeepsOnlyTheChosenLevels) {
  const Scratch scratch;
  for (const char* text : {"first", "second"}) {
    const DiagnosticOutput output(scratch / "new/a.log", DiagnosticLevel::kInfo);
    logInfo(text);
    logDebug("detail");
  }
  EXPECT_THAT(readText(scratch / "new/a.log"),
              AllOf(HasSubstr("first"), HasSubstr("second"), Not(HasSubstr("detail"))));
}

TEST(Diagnostics, AFileRotatesSoThatItsFolderStaysSmall) {
  const Scratch scratch;
  const DiagnosticOutput output(scratch / "a.log", DiagnosticLevel::kInfo);
  for (std::size_t i = 0; i < 6 * DiagnosticOutput::kFileBytes / 1000; ++i)
    logInfo(std::string(1000, 'x'));
  logInfo("the newest");
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(scratch.path())) {
    names.push_back(entry.path().filename());
    EXPECT_LE(entry.file_size(), DiagnosticOutput::kFileBytes);
  }
  EXPECT_THAT(names, ::testing::UnorderedElementsAre("a.log", "a.1.log", "a.2.log", "a.3.log"));
  EXPECT_THAT(readText(scratch / "a.log"), HasSubstr("the newest"));
}

TEST(Diagnostics, AFileIsWrittenOnAfterAnotherProgramHasRotatedOrDeletedIt) {
  const Scratch scratch;
  const DiagnosticOutput output(scratch / "log/a.log", DiagnosticLevel::kInfo);
  std::filesystem::rename(scratch / "log/a.log", scratch / "log/a.1.log");
  logInfo("after the rotation");
  EXPECT_THAT(readText(scratch / "log/a.log"), HasSubstr("after the rotation"));
  std::filesystem::remove_all(scratch / "log");
  logInfo("after the deletion");
  EXPECT_THAT(readText(scratch / "log/a.log"), HasSubstr("after the deletion"));
}

TEST(Diagnostics, AFileThatCannotBeOpenedIsNamed) {
  Scratch scratch;
  const std::string file = scratch.write("plain", "") + "/a.log";
  EXPECT_THAT(errorOf([&] { const DiagnosticOutput output(file, DiagnosticLevel::kInfo); }),
              AllOf(HasSubstr(file), HasSubstr("cannot be opened")));
}

}  // namespace
}  // namespace boresight::test
