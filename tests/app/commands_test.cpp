#include "io/folders/euroc_writer.h"
#include "tests/support/files.h"
#include "tests/support/flights.h"
#include "tests/support/program.h"

namespace boresight::test {
namespace {

TEST(Commands, SimulateInfoRunAndEvalWorkTogether) {
  const Scratch scratch;
  ASSERT_EQ(
      program({"simulate", "mono", "--duration", "3", "--seed", "2", "--out", scratch / "log"})
          .status,
      0);
  const nlohmann::json streams = program({"info", scratch / "log", "--json"}).json()["streams"];
  EXPECT_EQ(streams[0]["kind"], "camera");
  EXPECT_EQ(streams[0]["count"], 60);

  const nlohmann::json summary =
      program({"run", scratch / "log", "--out", scratch / "out", "--json"}).json();
  EXPECT_EQ(summary, nlohmann::json::parse(readText(scratch / "out/summary.json")));
  EXPECT_EQ(summary["frames"], 60);
  EXPECT_EQ(summary["simulated"], true);
  EXPECT_EQ(summary["events"][0]["kind"], "starting");
  const nlohmann::json metrics =
      program({"eval", scratch / "out/trajectory.tum", scratch / "log", "--json"}).json();
  EXPECT_EQ(metrics["pairs"], summary["poses"]);
  // A run interpolates a truth that it has thinned.
  EXPECT_NEAR(metrics["ate_rmse_m"], summary["metrics"]["ate_rmse_m"], 1e-5);
  EXPECT_LT(metrics["ate_rmse_m"], 0.02);
}

TEST(Commands, InfoNamesBurstsAndClocksApart) {
  const auto warnings = [](const std::function<Nanoseconds(Nanoseconds)>& restamp) {
    const Scratch scratch;
    writeEurocLog(withImu(smallScenario("mono", 0.5),
                          [&](ImuSample& sample, double) {
                            sample.time = restamp(sample.time);
                            return true;
                          })
                      ->log(),
                  scratch.path(), Executor(1));
    return program({"info", scratch / "mav0"}).err;
  };
  EXPECT_EQ(warnings([](Nanoseconds time) { return time; }), "");
  EXPECT_THAT(warnings(inBursts), HasSubstr("imu0 comes in bursts: 75%"));
  EXPECT_THAT(warnings([](Nanoseconds time) { return time - 46 * kSecond; }),
              HasSubstr("s before cam0, and the two never run at the same time"));
}

TEST(Commands, KalibrFilesStandInForSensorYaml) {
  const Scratch scratch;
  writeEurocLog(*simulate(smallScenario("blackout", 2.0)), scratch.path(), Executor(1));
  ASSERT_EQ(
      program({"export", "--rig", scratch / "mav0", "--format", "kalibr", "--out", scratch / "k"})
          .status,
      0);
  for (const char* sensor : {"cam0", "cam1", "imu0"})
    std::filesystem::remove(scratch.path() / "mav0" / sensor / "sensor.yaml");
  std::vector<std::string> run{"run", scratch / "mav0", "--out", scratch / "out", "--json"};
  EXPECT_THAT(program(run).err, HasSubstr("cam0, cam1 are not calibrated"));
  EXPECT_GT(program({"run", scratch / "mav0", "--track-only", "--out", scratch / "t", "--json"})
                .json()["cameras"][1]["tracked_per_image"],
            60);
  run.insert(run.end(), {"--rig", scratch / "k/camchain.yaml"});
  EXPECT_THAT(program(run).err, HasSubstr("noise is not known"));
  run.insert(run.end(), {"--rig", scratch / "k/imu.yaml"});
  EXPECT_LT(program(run).json()["metrics"]["ate_rmse_m"], 0.01);
}

TEST(Commands, OverlapWritesARigThatStatesThem) {
  const Scratch scratch;
  const nlohmann::json links = program({"overlap", "--rig", "template:back-to-back", "--out",
                                        scratch / "rig.yaml", "--json"})
                                   .json()["overlaps"];
  ASSERT_EQ(links.size(), 2);
  EXPECT_EQ(links[1]["child"], "cam3");
  EXPECT_THAT(readText(scratch / "rig.yaml"), HasSubstr("child: \"cam3\""));
  EXPECT_EQ(program({"overlap", "--rig", "template:stereo", "--near", "5", "--far", "2", "--out",
                     scratch / "x"})
                .status,
            2);
}

TEST(Commands, StatusTellsUsageFromFailure) {
  const Scratch scratch;
  const std::string out = scratch / "out";
  for (const char* command :
       {"info", "run", "eval", "simulate", "export", "gui", "overlap", "params"}) {
    EXPECT_THAT(program({command, "--help"}).out, HasSubstr("Usage")) << command;
  }
  EXPECT_THAT(program({"ran"}).err, HasSubstr("Did you mean 'run'?"));
  EXPECT_EQ(program({"run", "sim:mono"}).status, 2);
  EXPECT_EQ(program({"run", "sim:mono", "--out", out, "--from", "nan"}).status, 2);
  EXPECT_EQ(program({"eval", "a", "b", "--align", "best"}).status, 2);
  EXPECT_EQ(program({"run", "sim:mono", "--out", out, "--set", "smoother.keyframes=1"}).status, 1);
  const Outcome too_short = program({"run", "sim:mono", "--out", out, "--to", "0.3"});
  EXPECT_EQ(too_short.status, 1);
  EXPECT_THAT(too_short.err, HasSubstr("never started"));
}

TEST(Commands, EvalSaysWhenAPathIsTooShortToAlign) {
  const auto printed = [](double step_m) {
    Scratch scratch;
    std::string rows;
    for (int i = 0; i < 20; ++i)
      rows += fmt::format("{} {} {} 0 0 0 0 1\n", 0.1 * i, step_m * i, step_m * (i % 2));
    const std::string path = scratch.write("path.tum", rows);
    return program({"eval", path, path}).out;
  };
  EXPECT_THAT(printed(0.01), HasSubstr("too short"));
  EXPECT_THAT(printed(0.1), AllOf(HasSubstr("ATE"), ::testing::Not(HasSubstr("too short"))));
}

TEST(Commands, EvalAgreesWithEvo) {
  SKIP_WITHOUT_REAL_DATA();
  EXPECT_NEAR(program({"eval", realData("trajectories/KITTI_00_ORB.txt"),
                       realData("trajectories/KITTI_00_gt.txt"), "--json"})
                  .json()["ate_rmse_m"],
              1.3034497, 1e-6);
}

}  // namespace
}  // namespace boresight::test
