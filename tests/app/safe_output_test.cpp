#include <fstream>

#include "io/folders/euroc_writer.h"
#include "tests/support/files.h"
#include "tests/support/flights.h"
#include "tests/support/program.h"

namespace boresight::test {
namespace {

class SafeOutput : public ::testing::Test {
 protected:
  void SetUp() override { writeEurocLog(*simulate(smallScenario("mono", 3.0)), log, Executor(0)); }
  /// The command must fail with that message, and change nothing.
  void expectRefused(const std::vector<std::string>& arguments, const std::string& message) {
    const FolderContents before = filesBelow(scratch.path());
    const Outcome outcome = program(arguments);
    EXPECT_EQ(outcome.status, 1) << arguments.front();
    EXPECT_THAT(outcome.err, HasSubstr(message));
    EXPECT_TRUE(filesBelow(scratch.path()) == before) << arguments.front();
  }

  Scratch scratch;
  std::string log = scratch / "log";
  std::string out = scratch / "out";
};

TEST_F(SafeOutput, NoCommandReplacesAnInputOrAnotherKindOfFile) {
  ASSERT_EQ(program({"export", "--rig", log, "--format", "kalibr", "--out", out}).status, 0);
  const std::string chain = out + "/camchain.yaml";
  const std::string table = log + "/mav0/imu0/data.csv";
  expectRefused({"doctor", table, "--out", table}, "an input");
  expectRefused({"doctor", log, "--out", log + "/mav0/cam0/sensor.yaml"}, "another program's YAML");
  expectRefused({"overlap", "--rig", chain, "--out", chain}, "an input");
  expectRefused({"overlap", "--rig", log, "--out", chain}, "replaced by a Boresight rig");
  expectRefused({"export", "--rig", out, "--format", "kalibr", "--out", out}, "an input");
  expectRefused({"simulate", "mono", "--rig", log, "--duration", "1", "--out", log}, "an input");
  const std::string board = scratch.write("board.pdf", formatTarget({}));
  expectRefused({"target", "--target", board, "--out", board}, "an input");

  ASSERT_EQ(program({"calibrate", "noise", "sim:imu-rest", "--to", "60", "--out", out}).status, 0);
  expectRefused({"run", log, "--out", out}, "a calibration's summary");
  ASSERT_EQ(program({"run", log, "--out", scratch / "run"}).status, 0);
  expectRefused({"calibrate", "noise", "sim:imu-rest", "--out", scratch / "run"},
                "a run's summary");
}

TEST_F(SafeOutput, ASimulationReplacesOnlyTheFilesOfTheOneBefore) {
  ASSERT_EQ(program({"simulate", "stereo", "--duration", "0.2", "--out", out}).status, 0);
  const std::string mine = scratch.write("out/mav0/cam0/notes.txt", "Mine");
  ASSERT_EQ(program({"simulate", "mono", "--duration", "0.2", "--out", out}).status, 0);
  EXPECT_EQ(readText(mine), "Mine");
  EXPECT_FALSE(std::filesystem::exists(out + "/mav0/cam1"));
}

TEST_F(SafeOutput, ARunReplacesAllOfTheOneBeforeAndAFailureNoneOfIt) {
  scratch.write("out/plots/mine.csv", "a,b\n1,2\n");
  ASSERT_EQ(program({"run", log, "--report", "--out", out}).status, 0);
  const FolderContents good = filesBelow(out);
  const Outcome failed = program({"run", log, "--to", "0.2", "--out", out});
  EXPECT_EQ(failed.status, 1);
  EXPECT_THAT(failed.err, HasSubstr("the earlier run stays"));
  FolderContents after = filesBelow(out);
  EXPECT_EQ(nlohmann::json::parse(after.at("failed/summary.json"))["poses"], 0);
  std::erase_if(after, [](const auto& file) { return file.first.starts_with("failed/"); });
  EXPECT_TRUE(after == good);

  ASSERT_EQ(program({"run", log, "--set", "calibration.enabled=off", "--out", out}).status, 0);
  EXPECT_THAT(filesBelow(out), ::testing::ElementsAre(::testing::Key("plots/mine.csv"),
                                                      ::testing::Key("summary.json"),
                                                      ::testing::Key("trajectory.tum"),
                                                      ::testing::Key("trajectory_imu_rate.tum")));
  ASSERT_EQ(program({"run", log, "--track-only", "--out", out}).status, 0);
  EXPECT_FALSE(filesBelow(out).contains("trajectory.tum"));
  EXPECT_TRUE(filesBelow(out).contains("earlier-1/trajectory.tum"));
}

TEST_F(SafeOutput, AFailedCalibrationLeavesTheGoodOneWithItsReport) {
  ASSERT_EQ(program({"calibrate", "noise", "sim:imu-rest", "--to", "60", "--out", out}).status, 0);
  const FolderContents good = filesBelow(out);
  EXPECT_EQ(program({"calibrate", "noise", log, "--out", out}).status, 1);
  const FolderContents after = filesBelow(out);
  EXPECT_TRUE(std::ranges::includes(after, good));
  EXPECT_THAT(after.at("failed/summary.json"), HasSubstr("\"verdict\": \"failed\""));
}

TEST(StandardOutput, AFailedWriteIsAFailure) {
  for (const char* argument : {"params", "--help"}) {
    std::ofstream full("/dev/full");
    std::ostringstream err;
    EXPECT_EQ(runProgram({argument}, full, err), 1);
    EXPECT_THAT(err.str(), HasSubstr("standard output cannot be written"));
  }
}

}  // namespace
}  // namespace boresight::test
