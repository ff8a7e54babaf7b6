#include "core/rig/rig_file.h"
#include "io/board/target.h"
#include "tests/support/program.h"
#include "tests/support/projects.h"

namespace boresight::test {
namespace {

class ProjectCommands : public ::testing::Test {
 protected:
  void SetUp() override {
    ASSERT_EQ(program({"project", "new", scratch / "quad", "--rig", "template:stereo"}).status, 0);
  }

  Outcome inProject(std::vector<std::string> words, const std::string& out) {
    words.insert(words.end(), {"--project", file, "--out", scratch / out});
    return program(words);
  }
  /// Runs a subcommand of `project`, and returns what it shows.
  nlohmann::json project(const std::string& command, const std::vector<std::string>& words = {}) {
    std::vector<std::string> all{"project", command, file, "--json"};
    all.insert(all.end(), words.begin(), words.end());
    const Outcome outcome = program(all);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return outcome.json();
  }
  std::string marks() {
    std::string text;
    const nlohmann::json shown = project("show");
    for (const nlohmann::json& step : shown["checklist"])
      text += step["step"].get<std::string>() + ": " + step["mark"].get<std::string>() + ", ";
    return text;
  }

  Scratch scratch;
  AirframeLogs logs{scratch.path()};
  std::string file = scratch / "quad.boresight";
};

TEST_F(ProjectCommands, ARigGoesFromATemplateToItsExport) {
  ASSERT_EQ(inProject({"calibrate", "cameras", logs.cameras(), "--apply"}, "1").status, 0);
  ASSERT_EQ(inProject({"calibrate", "noise", logs.rest(), "--keep"}, "2").status, 0);
  ASSERT_EQ(inProject({"calibrate", "imu", logs.imu(), "--apply"}, "3").status, 0);
  EXPECT_EQ(project("apply", {"noise"})["results"][1]["state"], "applied");
  const std::string flight = logs.flight();
  ASSERT_EQ(
      inProject({"run", flight, "--set", "threshold.budget=60", "--pin", "few"}, "pinned").status,
      0);
  EXPECT_THAT(
      marks(),
      HasSubstr(
          "cameras: done, noise: weak, imu: done, overlaps: done, flight: stale, export: to do"));
  EXPECT_EQ(project("restore", {"--pin", "few"})["settings"], "threshold.budget=60");
  ASSERT_EQ(inProject({"export", "--format", "onboard", "--keep"}, "export").status, 0);
  EXPECT_THAT(marks(), AllOf(::testing::Not(HasSubstr("stale")), HasSubstr("export: done")));

  // Without --keep a command only reads the project, and flies what its export flies.
  const std::string stored = readText(file);
  ASSERT_EQ(inProject({"run", flight}, "read").status, 0);
  ASSERT_EQ(program({"run", flight, "--rig", scratch / "export", "--params", scratch / "export",
                     "--out", scratch / "exported"})
                .status,
            0);
  for (const char* other : {"read", "exported"})
    EXPECT_EQ(readText(scratch.path() / other / "trajectory.tum"),
              readText(scratch / "pinned/trajectory.tum"));
  EXPECT_EQ(inProject({"target"}, "board.pdf").status, 0);
  EXPECT_THAT(program({"doctor", flight, "--project", file, "--out", file}).err,
              HasSubstr("an input"));
  EXPECT_EQ(readText(file), stored);

  EXPECT_EQ(project("compare", {"3"})["differences"].size(), 1);
  EXPECT_EQ(project("restore", {"2"})["rig"], "quad, version 5");
  EXPECT_THAT(marks(), HasSubstr("flight: stale, export: stale"));
  std::filesystem::rename(flight, scratch / "moved");
  EXPECT_TRUE(project("show")["recordings"][3]["missing"]);
  EXPECT_EQ(project("locate", {"flight", scratch / "moved"})["recordings"][3]["pins"].size(), 1);
  EXPECT_EQ(project("remove", {"--log", "moved"})["recordings"].size(), 3);
}

TEST_F(ProjectCommands, AnotherRigIsNotMixedInUnlessTheUserSaysThatItIsTheSame) {
  ASSERT_EQ(inProject({"calibrate", "cameras", logs.cameras(), "--apply"}, "1").status, 0);
  const Outcome twin = inProject(
      {"calibrate", "cameras", AirframeLogs(scratch / "twin", 430.0).cameras(), "--apply"}, "2");
  EXPECT_EQ(twin.status, 1);
  EXPECT_THAT(twin.err, AllOf(HasSubstr("kept, but not applied"), HasSubstr("--same-rig")));
  EXPECT_EQ(program({"project", "apply", file, "cameras"}).status, 1);
  EXPECT_EQ(project("apply", {"cameras", "--same-rig"})["rig"], "quad, version 3");

  EXPECT_THAT(inProject({"run", "sim:mono", "--to", "0.2", "--track-only"}, "3").err,
              HasSubstr("may be of another rig"));
  EXPECT_THAT(program({"project", "add", file, "sim:mono"}).err,
              HasSubstr("It has 1 camera, and the rig has 2"));
  EXPECT_EQ(project("add", {"sim:mono", "--same-rig"})["recordings"][2]["roles"][0], "flight");
  EXPECT_THAT(program({"project", "new", file}).err, HasSubstr("never replaces"));
  EXPECT_EQ(program({"run", "sim:mono", "--keep", "--out", scratch / "4"}).status, 2);
}

TEST_F(ProjectCommands, ACorrectedBoardMakesItsResultStaleWhateverIsRemoved) {
  const Outcome first = inProject({"calibrate", "cameras", logs.cameras(), "--apply"}, "1");
  EXPECT_THAT(first.err, HasSubstr("The board is the 6 x 6 AprilGrid (tagSize 0.088"));
  const std::string board = scratch.write("board.yaml", formatTarget({.marker_m = 0.08}));
  EXPECT_THAT(program({"project", "set", file, "--target", board}).err,
              HasSubstr("is now the 6 x 6 AprilGrid (tagSize 0.08,"));
  EXPECT_THAT(inProject({"export", "--format", "onboard", "--keep"}, "export").err,
              HasSubstr("The Cameras step is stale"));
  EXPECT_THAT(marks(), AllOf(HasSubstr("cameras: stale"), HasSubstr("export: weak")));
  project("remove", {"--log", project("show")["recordings"][0]["path"]});
  EXPECT_THAT(marks(), HasSubstr("cameras: stale"));
  project("remove", {"--result", "cameras"});
  EXPECT_THAT(marks(), HasSubstr("cameras: weak"));
}

TEST_F(ProjectCommands, ImportedCamerasReplaceTheRigAndAreComparedWithItsLogs) {
  const std::string flight = logs.flight();
  project("add", {flight});
  Rig other = AirframeLogs(scratch / "twin").truth();
  other.keepCameras({"cam0"});
  const Outcome set =
      program({"project", "set", file, "--rig", scratch.write("other.yaml", formatRig(other))});
  EXPECT_THAT(set.err, HasSubstr("and it lacks cam1"));
  EXPECT_THAT(program({"project", "add", file, flight}).err,
              HasSubstr("It has 2 cameras, and the rig has 1"));
}

TEST_F(ProjectCommands, CornersOfALargerImageAreOfAnotherRig) {
  project("add", {logs.cameras()});
  for (const char* camera : {"cam0", "cam1"})
    scratch.write(std::string("large/mav0/") + camera + "/corners.csv",
                  "#timestamp [ns],corner id,u [px],v [px]\n1000000000,0,1200,700\n"
                  "1050000000,0,1201,700\n");
  EXPECT_THAT(program({"project", "add", file, scratch / "large"}).err,
              HasSubstr("lie outside the rig's"));
}

TEST_F(ProjectCommands, APinIsRenewedOnlyByTheSameRunAndOnlyWithPoses) {
  const std::string flight = logs.flight();
  project("set", {"--rig", scratch.write("true.yaml", formatRig(logs.truth()))});
  EXPECT_EQ(inProject({"run", flight, "--to", "0.1", "--pin", "none"}, "run").status, 1);
  for (int i = 0; i < 2; ++i) ASSERT_EQ(inProject({"run", flight, "--pin", "A"}, "run").status, 0);
  EXPECT_THAT(inProject({"run", flight, "--set", "threshold.budget=60", "--pin", "A"}, "run").err,
              HasSubstr("with other settings"));
  EXPECT_THAT(inProject({"run", flight, "--pin", " "}, "run").err, HasSubstr("name is empty"));
  EXPECT_EQ(project("show")["recordings"][0]["pins"].size(), 1);
}

TEST_F(ProjectCommands, AMovedLogIsFoundAndAProjectNeedsNoExtension) {
  const std::string flight = logs.flight();
  project("add", {flight});
  std::filesystem::create_directory(scratch / "archive");
  std::filesystem::rename(flight, scratch / "archive/flight");
  EXPECT_THAT(program({"project", "show", scratch / "quad"}).out, HasSubstr("project locate"));
  EXPECT_EQ(project("locate")["recordings"][0]["path"], scratch / "archive/flight");
  EXPECT_THAT(program({"project", "new", scratch / "archive/"}).err, HasSubstr("names a folder"));
}

TEST_F(ProjectCommands, AnotherLogAtAKnownPlaceIsAnotherRecording) {
  const std::string flight = logs.flight();
  project("set", {"--rig", scratch.write("true.yaml", formatRig(logs.truth()))});
  ASSERT_EQ(inProject({"run", flight, "--pin", "A"}, "run").status, 0);
  // This one has the same stamps, and differs only in its images.
  std::filesystem::rename(flight, scratch / "first");
  std::filesystem::rename(AirframeLogs(scratch / "twin", 412.0).flight(), flight);
  EXPECT_THAT(program({"project", "add", file, flight}).err, HasSubstr("another log than"));
  const nlohmann::json listed = project("show")["recordings"];
  ASSERT_EQ(listed.size(), 2);
  EXPECT_TRUE(listed[0]["missing"]);
  EXPECT_TRUE(listed[1]["pins"].empty());
  const nlohmann::json found = project("add", {scratch / "first"})["recordings"];
  EXPECT_FALSE(found[0]["missing"]);
  EXPECT_EQ(found[0]["pins"].size(), 1);
}

TEST_F(ProjectCommands, AResultsRigIsNotReplacedWithoutACopy) {
  ASSERT_EQ(inProject({"calibrate", "cameras", logs.cameras(), "--apply"}, "1").status, 0);
  const auto overlap = [](const std::string& out) {
    return program({"overlap", "--rig", "template:stereo", "--out", out});
  };
  const std::string measured = readText(scratch / "1/rig.yaml");
  ASSERT_EQ(overlap(scratch / "1/rig.yaml").status, 0);
  EXPECT_EQ(readText(scratch / "1/rig.1.yaml"), measured);
  const std::string id = project("show")["results"][0]["id"];
  EXPECT_THAT(overlap(scratch / ("quad-files/results/" + id + "/rig.yaml")).err,
              HasSubstr("a part of a project"));
}

}  // namespace
}  // namespace boresight::test
