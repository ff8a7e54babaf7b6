#include "tests/support/files.h"
#include "tests/support/program.h"

namespace boresight::test {
namespace {

TEST(Verbose, TellsOfTheWorkOnStandardErrorAndChangesNoResult) {
  const Scratch scratch;
  const Outcome quiet =
      program({"run", "sim:mono", "--to", "2.5", "--out", scratch / "a", "--json"});
  const Outcome verbose =
      program({"run", "sim:mono", "--to", "2.5", "--out", scratch / "b", "--json", "--verbose"});
  ASSERT_EQ(verbose.status, 0) << verbose.err;
  EXPECT_THAT(quiet.err, Not(HasSubstr("[info]")));
  EXPECT_THAT(verbose.err, AllOf(HasSubstr("[info] Opening the log sim:mono"),
                                 HasSubstr("Running with the defaults"),
                                 HasSubstr("0.00 s: Frame at"), HasSubstr(" s: Keyframe at")));
  EXPECT_EQ(verbose.json()["frames"], quiet.json()["frames"]);
  EXPECT_EQ(readText(scratch / "a/trajectory.tum"), readText(scratch / "b/trajectory.tum"));
}

TEST(Verbose, MayStandBeforeOrAfterAnyCommand) {
  for (const std::vector<std::string>& arguments :
       {std::vector<std::string>{"--verbose", "info", "sim:mono"},
        {"info", "--verbose", "sim:mono"},
        {"--verbose", "info", "sim:mono", "--verbose"}}) {
    const Outcome outcome = program(arguments);
    EXPECT_EQ(outcome.out, program({"info", "sim:mono"}).out);
    EXPECT_THAT(outcome.err, HasSubstr("[info] Stream "));
  }
}

}  // namespace
}  // namespace boresight::test
