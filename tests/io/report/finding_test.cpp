#include "io/report/finding.h"

#include "io/report/json.h"
#include "tests/support/files.h"

namespace boresight::test {
namespace {

TEST(Finding, RepeatsInOneFileAreCountedAtTheFirstPlace) {
  Findings findings;
  addOrCount(findings, inputWarning("bad_row", inFile("imu.csv", 7), "Left out."));
  addOrCount(findings, inputWarning("bad_row", inFile("imu.csv", 9), "Left out.", 2));
  addOrCount(findings, inputWarning("bad_row", inFile("cam.csv", 3), "Left out."));
  addOrCount(findings, inputWarning("gap", inFile("imu.csv", 20), "Bridged."));
  ASSERT_EQ(findings.size(), 3);
  EXPECT_EQ(findings[0].count, 3);
  EXPECT_EQ(findings[0].text(), "imu.csv:7: Left out. (and 2 more like it)");
}

TEST(Finding, TheTerminalAndJsonTellTheSame) {
  const Finding finding{.severity = Severity::kError,
                        .kind = "time_offset",
                        .message = "The clock of \"left\" is late.",
                        .fix = RigFix{"Set the offset", [](Rig&) {}},
                        .camera = "left",
                        .value_s = 0.075};
  EXPECT_EQ(formatFinding(finding), "error: The clock of \"left\" is late.\n  Fix: Set the offset");
  EXPECT_EQ(Json::parse(formatJson(toJson(finding))), Json::parse(R"({
      "kind": "time_offset", "severity": "error", "message": "The clock of \"left\" is late.",
      "count": 1, "camera": "left", "fix": "Set the offset", "value_s": 0.075})"));
}

TEST(Finding, AUsersTextCannotForgeALineOrSteerTheTerminal) {
  const std::string line = formatFinding({Severity::kNote, "name", "a\nerror: b\x1b[2J"});
  EXPECT_EQ(line.find_first_of("\n\x1b"), std::string::npos);
}

TEST(Finding, TheWorstComeFirstAndEqualsKeepTheirOrder) {
  Findings findings{{Severity::kWarning, "a", ""},
                    {Severity::kNote, "b", ""},
                    {Severity::kError, "c", ""},
                    {Severity::kWarning, "d", ""}};
  EXPECT_EQ(worstSeverity(findings), Severity::kError);
  sortWorstFirst(findings);
  std::string kinds;
  for (const Finding& finding : findings) kinds += finding.kind;
  EXPECT_EQ(kinds, "cadb");
}

}  // namespace
}  // namespace boresight::test
