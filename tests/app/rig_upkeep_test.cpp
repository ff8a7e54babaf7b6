#include "core/rig/overlaps.h"
#include "core/rig/rig_file.h"
#include "io/exchange/rig_templates.h"
#include "tests/support/files.h"
#include "tests/support/flawed_logs.h"
#include "tests/support/program.h"

namespace boresight::test {
namespace {

Rig savedRig(const std::string& file) { return readRig(YamlValue::load(file)); }

TEST(OverlapCommand, AddsAndClearsMasksAndKeepsDrawnBoxes) {
  Scratch scratch;
  Rig rig = rigFromTemplate("stereo");
  rig.overlaps = {{"cam0", "cam1", {10, 20, 300, 200}, {30, 40, 300, 200}}};
  const std::string file = scratch.write("rig.yaml", formatRig(rig));
  const auto edit = [&](std::vector<std::string> flags) {
    flags.insert(flags.begin(), {"overlap", "--rig", file, "--out", file});
    return program(flags);
  };
  const Outcome added =
      edit({"--mask", "cam1=0,400,200.5,400,100,479", "--mask", "cam0=0,0 9,0 0,9", "--json"});
  EXPECT_EQ(added.json()["masks"][1]["corners"][1][0], 200.5);
  EXPECT_EQ(savedRig(file).cameras[1].masks.at(0).corners.at(2), Vector2d(100, 479));
  EXPECT_EQ(savedRig(file).overlaps, rig.overlaps);

  EXPECT_THAT(edit({"--mask", "cam1=0,0,9,9"}).err,
              AllOf(HasSubstr("--mask"), HasSubstr("2 corners")));
  EXPECT_THAT(edit({"--mask", "cam1=0,0,9,9,5"}).err, HasSubstr("has no y"));
  EXPECT_THAT(edit({"--mask", "cam1=0,0,9,9,5,nan"}).err, HasSubstr("has a corner at"));
  EXPECT_THAT(edit({"--mask", "cam1=900,0,990,0,900,9"}).err, HasSubstr("outside the image"));
  EXPECT_THAT(edit({"--mask", "cam7=0,0,9,0,0,9"}).err, HasSubstr("Choose from cam0, cam1"));
  EXPECT_THAT(edit({"--mask", "cam1=0,0,1,0,1,0.5"}).err, HasSubstr("not in shares of the image"));
  EXPECT_EQ(edit({"--mask", "0,0,9,0,0,9"}).status, 2);
  EXPECT_EQ(edit({"--propose-masks"}).status, 2);

  EXPECT_THAT(edit({"--clear-masks", "cam1", "--cameras", "cam1"}).out,
              HasSubstr("cam0 has 1 mask.\ncam1 has 0 masks."));
  ASSERT_EQ(edit({}).status, 0);
  EXPECT_EQ(savedRig(file).cameras[0].masks.size(), 1);
  EXPECT_EQ(savedRig(file).overlaps, computeOverlaps(rig));
}

TEST(OverlapCommand, ProposesAMaskOverTheAirframe) {
  const Scratch scratch;
  recordWithAirframe(scratch / "log");
  const std::vector<std::string> command{"overlap",         "--log", scratch / "log",
                                         "--propose-masks", "--out", scratch / "rig.yaml"};
  EXPECT_THAT(program(command).out, HasSubstr("The fixed features of cam0 lie in"));
  const std::vector<Mask> masks = savedRig(scratch / "rig.yaml").cameras.at(0).masks;
  EXPECT_TRUE(anyCovers(masks, {55.0, 195.0}));
  EXPECT_FALSE(anyCovers(masks, {200.0, 100.0}));
  std::filesystem::remove_all(scratch / "log/mav0/imu0");
  EXPECT_THAT(program(command).err, HasSubstr("no IMU samples"));
}

TEST(RunCommand, WritesTheRefinedRigAndNeverReplacesItsInput) {
  Scratch scratch;
  const std::string wrong =
      scratch.write("rig.yaml", formatRig(recordWithWrongClock(scratch / "log")));
  const auto run = [&](const std::string& rig, std::vector<std::string> flags) {
    flags.insert(flags.begin(), {"run", scratch / "log", "--rig", rig, "--out", scratch / "out"});
    return program(flags);
  };
  EXPECT_THAT(run(wrong, {"--report"}).out,
              AllOf(HasSubstr("rig_refined.yaml"), HasSubstr("time offset")));
  const nlohmann::json offset =
      nlohmann::json::parse(readText(scratch / "out/summary.json"))["cameras"][1]["time_offset_s"];
  EXPECT_NEAR(offset["value"], 0.0, 3e-3);
  EXPECT_EQ(offset["observed"], true);
  const std::string refined = scratch / "out/rig_refined.yaml";
  const Camera camera = savedRig(refined).cameras.at(1);
  EXPECT_NEAR(toSeconds(camera.time_offset), offset["value"], 1e-9);
  EXPECT_EQ(camera.provenance[CameraValue::kTimeOffset],
            (Provenance{ValueSource::kFlight, offset["deviation"].get<double>()}));
  EXPECT_THAT(readText(scratch / "out/plots/refined_readout.csv"),
              HasSubstr("cam1 deviation [ms]"));

  const std::string before = readText(refined);
  EXPECT_EQ(run(refined, {"--cameras", "cam1", "--json"}).json()["refined_rig"],
            "rig_refined_2.yaml");
  EXPECT_EQ(savedRig(scratch / "out/rig_refined_2.yaml").cameras.size(), 2);
  ASSERT_EQ(run(refined, {"--track-only", "--to", "1"}).status, 0);
  EXPECT_EQ(readText(refined), before);
}

TEST(RunCommand, WithoutRefinementStatesTheRigsValuesAndRemovesAStaleFile) {
  const Scratch scratch;
  ASSERT_EQ(program({"run", "sim:mono", "--to", "3", "--out", scratch.path()}).status, 0);
  const std::string stale = scratch / "rig_refined.yaml";
  ASSERT_TRUE(std::filesystem::exists(stale));
  const nlohmann::json summary =
      program({"run", "sim:mono", "--to", "3", "--set", "calibration.enabled=off", "--out",
               scratch.path(), "--json"})
          .json();
  EXPECT_FALSE(std::filesystem::exists(stale));
  EXPECT_TRUE(summary["refined_rig"].is_null());
  EXPECT_EQ(summary["cameras"][0]["readout_s"],
            (nlohmann::json{
                {"value", 0.0}, {"deviation", nullptr}, {"observed", false}, {"moved", false}}));
  EXPECT_EQ(summary["cameras"][0]["position_m"]["value"].size(), 3);
}

}  // namespace
}  // namespace boresight::test
