#include "workbench/project/project_store.h"

#include "calib/result/sections_file.h"
#include "io/exchange/rig_templates.h"
#include "tests/support/files.h"
#include "workbench/project/results.h"

namespace boresight::test {
namespace {

class StoredProject : public ::testing::Test {
 protected:
  void SetUp() override {
    scratch.write("home/logs/a.bag", "");
    Project project;
    for (const char* name : {"stereo", "thermal-visual"})
      project.replaceRig(rigFromTemplate(name), {OriginKind::kTemplate, name});
    project.recordings = {project.recordingFor(scratch / "home/logs/a.bag")};
    project.pin(project.recordings[0].id, {});
    ProjectStore(file).save(project);
  }
  Project read(const std::string& path) { return readProject(path, notices); }

  Scratch scratch;
  std::string file = scratch / "home/quad.boresight";
  Findings notices;
};

TEST_F(StoredProject, MovesWithItsLogsOrWithoutThem) {
  EXPECT_THAT(readText(file), HasSubstr("path: \"logs/a.bag\""));
  std::filesystem::copy(scratch / "home", scratch / "copy",
                        std::filesystem::copy_options::recursive);
  EXPECT_EQ(read(scratch / "copy/quad.boresight").recordings.at(0).source.location,
            scratch / "copy/logs/a.bag");
  std::filesystem::remove_all(scratch / "copy/logs");
  EXPECT_EQ(read(scratch / "copy/quad.boresight").recordings.at(0).source.location,
            scratch / "home/logs/a.bag");
}

TEST_F(StoredProject, ACopyOfTheFileTakesNothingFromTheOriginal) {
  const FolderContents original = filesBelow(scratch / "home/quad-files");
  std::filesystem::copy(file, scratch / "home/hexa.boresight");
  ProjectStore store(scratch / "home/hexa.boresight");
  Project project = store.load(notices);
  project.unpin(*project.pins.at(0));
  store.save(project);
  EXPECT_EQ(filesBelow(scratch / "home/quad-files"), original);
  std::filesystem::remove_all(scratch / "home/quad-files");
  EXPECT_EQ(read(scratch / "home/hexa.boresight").earlier_rigs.size(), 1);
  EXPECT_TRUE(notices.empty());
}

TEST_F(StoredProject, NeverReplacesWhatItHasNotRead) {
  EXPECT_THAT(errorOf([&] { ProjectStore(file).save({}); }), HasSubstr("never replaces"));
  ProjectStore store(file);
  Project project = store.load(notices);
  EXPECT_THAT(errorOf([&] { std::ignore = ProjectStore(file).load(notices); }),
              HasSubstr("open in another"));
  const std::string by_hand = readText(file) + "# Written meanwhile.\n";
  scratch.write("home/quad.boresight", by_hand);
  project.notes = "Mine";
  EXPECT_THAT(store.save(project).at(0).message, HasSubstr("was changed while it was open"));
  EXPECT_THAT(filesBelow(scratch / "home/quad-files"),
              ::testing::Contains(::testing::Pair(HasSubstr("replaced-"), by_hand)));
}

TEST_F(StoredProject, OpensWithoutItsFolderAndSaysWhatIsMissing) {
  const std::string whole = readText(file);
  std::filesystem::remove_all(scratch / "home/quad-files");
  ProjectStore store(file);
  const Project project = store.load(notices);
  EXPECT_EQ(project.rig.number, 2);
  ASSERT_EQ(notices.size(), 2);
  EXPECT_THAT(notices[1].message,
              AllOf(HasSubstr("a pin is left out"), HasSubstr("Copy the project's folder")));
  store.save(project);
  EXPECT_THAT(filesBelow(scratch / "home/quad-files"),
              ::testing::Contains(::testing::Pair(HasSubstr("replaced-"), whole)));
}

TEST_F(StoredProject, SaysSoIfItWasMovedWhileOpen) {
  ProjectStore store(file);
  const Project project = store.load(notices);
  std::filesystem::rename(scratch / "home", scratch / "away");
  EXPECT_EQ(store.save(project).at(0).kind, "project_moved");
  EXPECT_TRUE(isProjectInUse(file));
}

TEST_F(StoredProject, CommentsAreKeptInACopyThatOpens) {
  scratch.write("home/quad.boresight", "# The left lens is scratched.\n" + readText(file));
  ProjectStore store(file);
  EXPECT_THAT(store.save(store.load(notices)).at(0).message, HasSubstr("has comments"));
  const FolderContents kept = filesBelow(scratch / "home/quad-files");
  const auto copy = std::ranges::find_if(
      kept, [](const auto& one) { return one.second.starts_with("# The left lens"); });
  ASSERT_NE(copy, kept.end());
  EXPECT_EQ(read(scratch.path() / "home/quad-files" / copy->first).pins.size(), 1);
}

TEST_F(StoredProject, AFileThatIsCutOffAtAnyLineIsRefused) {
  const std::string text = readText(file);
  for (std::size_t end = text.find('\n', text.find("folder:")); end + 1 < text.size();
       end = text.find('\n', end + 1)) {
    scratch.write("home/quad.boresight", text.substr(0, end + 1));
    EXPECT_THAT(errorOf([&] { read(file); }), HasSubstr("is cut off")) << end;
  }
}

TEST_F(StoredProject, AValueThatIsEditedInTheFileCountsAsTyped) {
  scratch.write("home/quad.boresight", replaced(readText(file), "rate_hz: ", "rate_hz: 1"));
  const RigVersion rig = read(file).rig;
  EXPECT_EQ(rig.origins.at("imu/rate").kind, OriginKind::kTyped);
  EXPECT_EQ(rig.origins.at("imu/noise").kind, OriginKind::kTemplate);
}

TEST_F(StoredProject, BadFilesAreExplained) {
  const std::string text = readText(file);
  for (const auto& [from, to, message] :
       {std::tuple("version: 1", "version: 2", "quad.boresight:2: version 2 is newer"),
        {"recordings:", "recordngs:", "Did you mean 'recordings'"},
        {"format: boresight-project\n", "", "not a project"},
        {"boresight-project", "boresight-rig", "Name a 'boresight-project' file"}}) {
    scratch.write("home/quad.boresight", replaced(text, from, to));
    EXPECT_THAT(errorOf([&] { read(file); }), HasSubstr(message));
  }
  scratch.write("home/quad.boresight", replaced(text, "pins/pin", "../../pin"));
  EXPECT_TRUE(read(file).pins.empty());
  EXPECT_THAT(notices.at(0).message, HasSubstr("not a name inside the project's folder"));
}

TEST(StoredProjectVersions, VersionOneOpensWhole) {
  Findings notices;
  const Project project =
      readProject(BORESIGHT_SOURCE_DIR "/tests/fixtures/project-v1.boresight", notices);
  EXPECT_TRUE(notices.empty()) << notices.front().text();
  EXPECT_EQ(project.rigTitle(), "Test rig, version 2");
  EXPECT_EQ(project.params.threshold.budget, 90);
  EXPECT_FALSE(readSections(project.results.at(0)->sections, {}).sections.at(0).charts.empty());
  EXPECT_EQ(project.earlier_rigs.size(), 1);
  EXPECT_EQ(project.pins.at(0)->params.threshold.budget, 60);
  EXPECT_EQ(statusOf(project, *project.results.at(0)).state, ResultState::kApplied);
  EXPECT_EQ(project.rig.origins.at("imu/noise").kind, OriginKind::kNoiseStep);
  EXPECT_EQ(project.rig.origins.at("cameras/cam0/rotation").kind, OriginKind::kLog);
}

}  // namespace
}  // namespace boresight::test
