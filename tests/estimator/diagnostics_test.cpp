#include "tests/support/files.h"
#include "tests/support/flights.h"

namespace boresight::test {
namespace {

TEST(EstimatorDiagnostics, ACallersSinkHearsOfEachChangeOfStatusAndEachKeyframe) {
  std::vector<std::pair<DiagnosticLevel, std::string>> lines;
  Resources resources;
  resources.diagnostics = [&](DiagnosticLevel level, std::string_view text) {
    lines.emplace_back(level, text);
  };
  Runner runner(playbackOf(smallScenario("blackout", 7.0)), {}, EstimatorMode::kOdometry);
  std::optional<Status> status;
  while (!runner.finished()) {
    const std::size_t before = lines.size();
    const FrameReport report = runner.step(resources);
    const bool changed = std::exchange(status, report.status) != report.status;
    EXPECT_EQ(lines.size() - before, (changed ? 1 : 0) + (report.keyframe ? 1 : 0));
  }
  EXPECT_THAT(lines, ::testing::Contains(
                         ::testing::Pair(DiagnosticLevel::kWarning, HasSubstr("coasting"))));
}

}  // namespace
}  // namespace boresight::test
