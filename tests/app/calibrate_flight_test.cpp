#include "io/folders/euroc_writer.h"
#include "tests/support/files.h"
#include "tests/support/program.h"
#include "tests/support/waved_rig.h"

namespace boresight::test {
namespace {

TEST(CalibrateFlight, ImagesAndAnImuGoInAndARigThatFliesComesOut) {
  const Scratch scratch;
  const std::string log = scratch / "log";
  Scenario scenario = wavedRig("stereo+rolling_shutter+clock_offset", 10.0);
  scenario.makeThermal("cam1");
  writeEurocLog(*simulate(scenario), log, Executor(0));
  for (const char* sensor : {"cam0", "cam1", "imu0"})
    std::filesystem::remove(scratch.path() / "log/mav0" / sensor / "sensor.yaml");
  const std::string project = scratch / "quad.boresight";
  ASSERT_EQ(program({"project", "new", project}).status, 0);
  const Outcome found = program({"calibrate", "flight", log, "--project", project, "--apply",
                                 "--out", scratch / "out", "--json"});
  ASSERT_EQ(found.status, 0) << found.err;
  EXPECT_NEAR(found.json()["cameras"][0]["readout_s"]["value"].get<double>(), 0.024, 0.002);
  EXPECT_THAT(program({"project", "show", project}).out,
              HasSubstr("Measured from log (simulated)"));
  const Outcome batch = program({"eval", scratch / "out/trajectory_batch.tum", log, "--json"});
  EXPECT_LT(batch.json()["ate_rmse_m"].get<double>(), 0.01);
  const Outcome flown =
      program({"run", log, "--project", project, "--out", scratch / "run", "--json"});
  EXPECT_LT(flown.json()["score"]["error_m"].get<double>(), 0.02);
}

TEST(CalibrateFlight, TheBatchTrajectoryScoresAFlightAsItsTruthDoes) {
  Scratch scratch;
  const std::string log = scratch / "log";
  writeEurocLog(*simulate(smallScenario("mono", 8.0)), log, Executor(0));
  const auto run = [&](const char* reference) {
    return program({"run", log, "--set", "threshold.budget=25", "--reference", reference, "--out",
                    scratch / "run", "--json"});
  };
  const double true_m = run("truth").json()["score"]["error_m"];
  std::filesystem::remove_all(scratch / "log/mav0/state_groundtruth_estimate0");
  EXPECT_TRUE(run("auto").json()["score"].is_null());
  const nlohmann::json score = run("batch").json()["score"];
  EXPECT_NEAR(score["error_m"].get<double>(), true_m,
              3.0 * score["reference_deviation_m"].get<double>());
  EXPECT_THAT(run("loop").err, HasSubstr("no closed loop"));
  const Outcome searched =
      program({"tune", log, "--trials", "2", "--out", scratch / "tune", "--json"});
  ASSERT_EQ(searched.status, 0) << searched.err;
  EXPECT_EQ(searched.json()["parts"][0]["reference"], "batch");

  // A sweep's commands read the trajectory that the search has solved.
  const std::string sweep = scratch / "sweep";
  ASSERT_EQ(program({"tune", log, "--trials", "2", "--out", sweep, "--commands"}).status, 0);
  const std::string path = sweep + "/trials/batch-part0.tum";
  EXPECT_THAT(readText(sweep + "/commands.txt"), HasSubstr("--batch-path '" + path));
  const auto against = [&](const std::string& file) {
    return program({"run", log, "--set", "threshold.budget=25", "--batch-path", file, "--out",
                    scratch / "run", "--json"});
  };
  EXPECT_NEAR(against(path).json()["score"]["error_m"].get<double>(),
              score["error_m"].get<double>(), 1e-6);
  const std::string text = readText(path);
  const std::string start =
      scratch.write("start.tum", text.substr(0, text.find('\n', text.size() / 2) + 1));
  EXPECT_THAT(against(start).err, HasSubstr("covers only"));
  const std::string other = scratch.write("other.tum", "1 0 0 0 0 0 0 1\n2 1 0 0 0 0 0 1\n");
  EXPECT_THAT(against(other).err, HasSubstr("no pose while the log's cameras run"));
}

}  // namespace
}  // namespace boresight::test
