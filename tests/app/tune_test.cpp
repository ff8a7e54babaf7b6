#include <fmt/format.h>

#include "io/folders/euroc_writer.h"
#include "tests/support/files.h"
#include "tests/support/flights.h"
#include "tests/support/program.h"

namespace boresight::test {
namespace {

class TuneCommand : public ::testing::Test {
 protected:
  std::string record(const std::string& scenario, const std::string& name,
                     double duration_s = 3.0) {
    writeEurocLog(*simulate(smallScenario(scenario, duration_s)), scratch / name, Executor(0));
    return scratch / name;
  }
  /// With an IMU that is hardly believed, and few features.
  static Outcome tuneFromBad(const std::string& log, const std::string& out,
                             const std::vector<std::string>& more) {
    std::vector<std::string> arguments{"tune",
                                       log,
                                       "--out",
                                       out,
                                       "--json",
                                       "--set",
                                       "threshold.budget=40",
                                       "--set",
                                       "imu.gyro_noise_scale=90",
                                       "--set",
                                       "imu.accel_noise_scale=100",
                                       "--vary",
                                       "imu.accel_noise_scale",
                                       "--vary",
                                       "threshold.budget=40:200",
                                       "--vary",
                                       "imu.gyro_noise_scale"};
    arguments.insert(arguments.end(), more.begin(), more.end());
    return program(arguments);
  }

  Scratch scratch;
};

TEST_F(TuneCommand, HalvesTheErrorOnALogThatItDidNotSee) {
  const std::string unseen = record("blackout:2", "unseen", 9.0);
  const Outcome tuned = tuneFromBad(record("blackout", "seen", 9.0), scratch / "out",
                                    {"--trials", "6", "--validate", unseen});
  ASSERT_EQ(tuned.status, 0) << tuned.err;
  const nlohmann::json best = tuned.json()["best"];
  EXPECT_LT(best["held_out_error_m"].get<double>(),
            0.5 * tuned.json()["trials"][0]["held_out_error_m"].get<double>());
  const Outcome run = program(
      {"run", unseen, "--params", scratch / "out/params.yaml", "--out", scratch / "run", "--json"});
  EXPECT_DOUBLE_EQ(run.json()["score"]["error_m"], best["held_out_error_m"]);
  EXPECT_EQ(std::ranges::count(readText(scratch / "out/trials.csv"), '\n'), 7);
  EXPECT_TRUE(readText(scratch / "out/report.pdf").starts_with("%PDF"));
}

TEST_F(TuneCommand, GnuParallelRunsItsCommandsToTheSameErrors) {
  const std::string log = record("blackout", "it's a $log; {} `x`");
  const std::string out = scratch / "my sweep";
  // The real program, since the commands name the one that wrote them.
  const std::string command = fmt::format(
      "cd '{}' && {}/bin/boresight tune it* --out 'my sweep' --vary threshold.budget=40:200 "
      "--trials 4 --to 2.5",
      scratch.path().string(), BORESIGHT_BINARY_DIR);
  const auto tune = [&](const std::string& folder, const std::string& flag) {
    return program({"tune", log, "--out", folder, "--vary", "threshold.budget=40:200", "--trials",
                    "4", "--to", "2.5", "--json", flag});
  };
  ASSERT_TRUE(shell(command + " --commands"));
  EXPECT_THAT(tune(out, "--collect").err, HasSubstr("No trial has been run yet"));

  const std::string parallel = fmt::format("HOME='{}' parallel", scratch.path().string());
  ASSERT_TRUE(shell(fmt::format("head -n 3 '{}/commands.txt' | {}", out, parallel)));
  EXPECT_EQ(tune(out, "--collect").json()["missing"], 1);
  ASSERT_TRUE(shell(command + " --commands"));
  EXPECT_EQ(std::ranges::count(readText(out + "/commands.txt"), '\n'), 1);
  ASSERT_TRUE(shell(fmt::format("{} < '{}/commands.txt'", parallel, out)));

  const nlohmann::json swept = tune(out, "--collect").json();
  const nlohmann::json searched = tune(scratch / "here", "--threads=2").json();
  EXPECT_EQ(swept["missing"], 0);
  for (std::size_t i = 0; i < 4; ++i) {
    EXPECT_EQ(swept["trials"][i]["params"], searched["trials"][i]["params"]);
    EXPECT_EQ(swept["trials"][i]["error_m"], searched["trials"][i]["error_m"]);
    EXPECT_GT(swept["trials"][i]["cpu_ms_per_frame"], 0.0);
  }
}

TEST_F(TuneCommand, RefusesWhatItCannotSearchAndReplacesNothing) {
  const std::string log = record("blackout", "log", 2.0);
  const auto refusal = [&](const std::string& out, const std::vector<std::string>& more) {
    const Outcome outcome = tuneFromBad(log, scratch / out, more);
    EXPECT_NE(outcome.status, 0);
    return outcome.err;
  };
  EXPECT_THAT(refusal("a", {"--vary", "smoother.keyframs"}), HasSubstr("smoother.keyframes"));
  EXPECT_THAT(refusal("a", {"--vary", "smoother.keyframes=9:5"}), HasSubstr("is no range"));
  EXPECT_THAT(refusal("a", {"--vary", "smoother.keyframes=5-9"}), HasSubstr("LOW:HIGH"));
  EXPECT_THAT(program({"tune", log, "--out", scratch / "c", "--set",
                       "prefilter.low_pass=butterworth", "--vary", "prefilter.cutoff_hz=150:400"})
                  .err,
              HasSubstr("Nyquist"));
  EXPECT_THAT(refusal("a", {"--vary", "threshold.budget"}), HasSubstr("given twice"));
  EXPECT_THAT(refusal("a", {"--reference", "none"}), HasSubstr("--reference loop"));
  EXPECT_THAT(refusal("a", {"--collect"}), HasSubstr("no search to collect"));
  EXPECT_THAT(refusal("a", {"--trials", "2", "--budget-ms", "0.01"}),
              HasSubstr("Raise the budget"));
  EXPECT_FALSE(std::filesystem::exists(scratch / "a/params.yaml"));
  EXPECT_THAT(refusal("a", {"--vary", "smoother.keyframes"}),
              HasSubstr("a search of other logs or parameters"));

  scratch.write("a/trials/0001/part0/summary.json", "{\"frames\": 4");
  EXPECT_THAT(refusal("a", {}),
              AllOf(HasSubstr("0001/part0/summary.json"), HasSubstr("Remove it")));
  scratch.write("b/params.yaml", "mine");
  EXPECT_THAT(refusal("b", {}), HasSubstr("would replace this"));
  EXPECT_EQ(readText(scratch / "b/params.yaml"), "mine");
}

TEST_F(TuneCommand, RunScoresByGpsOrALoopAndWritesItsReport) {
  const auto run = [&](const std::string& log, const std::vector<std::string>& more) {
    std::vector<std::string> arguments{"run", log, "--out", scratch / "run", "--json"};
    arguments.insert(arguments.end(), more.begin(), more.end());
    return program(arguments);
  };
  const std::string outdoors = record("thermal-flight", "outdoors", 12.0);
  std::filesystem::remove_all(outdoors + "/mav0/state_groundtruth_estimate0");
  const nlohmann::json summary = run(outdoors, {"--params", "thermal-flight", "--report"}).json();
  EXPECT_EQ(summary["score"]["reference"], "gps");
  EXPECT_LT(summary["score"]["error_m"], 2.0);
  EXPECT_TRUE(summary["metrics"].is_null());
  EXPECT_EQ(summary["consistency"].size(), 4);
  EXPECT_TRUE(readText(scratch / "run/report.pdf").starts_with("%PDF"));
  ASSERT_TRUE(shell(fmt::format("pdftotext '{}'", scratch / "run/report.pdf")));
  for (const char* plot : {"Deviation: position", "Longest IMU interval", "Image motion"})
    EXPECT_THAT(readText(scratch / "run/report.txt"), HasSubstr(plot));
  EXPECT_EQ(std::ranges::count(readText(scratch / "run/plots/features.csv"), '\n'),
            summary["frames"].get<int>() + 1);

  // The figure of eight is back at its start after 20 s of flight.
  const std::string indoors = record("stereo", "indoors", 22.05);
  const nlohmann::json loop = run(indoors, {"--reference", "loop"}).json()["score"];
  const Scenario scenario = makeScenario("stereo");
  EXPECT_NEAR(loop["error_m"],
              (scenario.path(22.0).translation - scenario.path(0.0).translation).norm(), 0.05);
  EXPECT_THAT(run(indoors, {"--reference", "gps"}).err, HasSubstr("GPS"));
}

}  // namespace
}  // namespace boresight::test
