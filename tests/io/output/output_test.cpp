#include <csignal>

#include <sys/wait.h>
#include <unistd.h>

#include "core/params/params_file.h"
#include "core/rig/rig_file.h"
#include "io/exchange/export_rig.h"
#include "io/exchange/rig_templates.h"
#include "io/open/import_rig.h"
#include "io/output/result_folder.h"
#include "tests/support/files.h"

namespace boresight::test {
namespace {

namespace fs = std::filesystem;

constexpr const char* kSomeRunSummary = "{\n  \"frames\": 1,\n  \"poses\": 1\n}\n";

TEST(AtomicFile, LeavesTheOldFileUnlessCommitted) {
  Scratch scratch;
  const std::string file = scratch.write("a.txt", "old");
  AtomicFile(file).write("new");
  EXPECT_EQ(filesBelow(scratch.path()), (FolderContents{{"a.txt", "old"}}));
  EXPECT_THAT(errorOf([&] { writeFile(file + "/below", ""); }), HasSubstr("cannot be written"));
}

TEST(AtomicFile, FollowsALinkAndKeepsPermissions) {
  Scratch scratch;
  const std::string file = scratch.write("a.txt", "old");
  fs::permissions(file, fs::perms::owner_all);
  fs::create_symlink("a.txt", scratch / "link");
  writeFile(scratch / "link", "new");
  EXPECT_EQ(readText(file), "new");
  EXPECT_TRUE(fs::is_symlink(scratch / "link"));
  EXPECT_EQ(fs::status(file).permissions(), fs::perms::owner_all);
}

TEST(AtomicFile, AKilledProcessLeavesNothingBehind) {
  const Scratch scratch;
  std::array<int, 2> ends{};
  ASSERT_EQ(pipe(ends.data()), 0);
  const pid_t child = fork();
  if (child == 0) {
    AtomicFile file(scratch / "a.txt");
    file.write(std::string(100'000, 'x'));
    const Draft folder(scratch / "log");
    writeIntoDraft(folder.path() / "cam0/data.csv", "1,1.png\n");
    std::ignore = std::raise(SIGKILL);
  }
  // The pipe ends once the child and all that it has started are gone.
  close(ends[1]);
  char none = 0;
  EXPECT_EQ(read(ends[0], &none, 1), 0);
  close(ends[0]);
  int status = 0;
  waitpid(child, &status, 0);
  EXPECT_TRUE(WIFSIGNALED(status));
  EXPECT_TRUE(fs::is_empty(scratch.path()));
}

TEST(OutputGuard, ReplacesOnlyAFileOfTheSameKind) {
  const Rig rig = rigFromTemplate("stereo");
  const std::vector<std::string> samples{
      formatRig(rig),
      formatParams({}),
      prepareExport(rig, {}, ExportFormat::kKalibr).files.front().text,
      prepareExport(rig, {}, ExportFormat::kBasalt).files.front().text,
      kSomeRunSummary,
      "{\n  \"verdict\": \"good\",\n  \"findings\": []\n}\n",
      "#timestamp [ns],filename\n1,1.png\n",
      "Remember to charge the batteries.\n",
      "%PDF-1.5\n",
      std::string("#ROSBAG V2.0\n\0\0", 15)};
  for (const std::string& earlier : samples) {
    for (const std::string& later : samples) {
      Scratch scratch;
      const std::string file = scratch.write("file", earlier);
      const std::string error = errorOf([&] { std::ignore = OutputGuard().write(file, later); });
      EXPECT_EQ(error.empty(), earlier == later) << earlier << later;
      EXPECT_EQ(filesBelow(scratch.path()), (FolderContents{{"file", earlier}}));
    }
  }
}

TEST(OutputGuard, KnowsOurFilesAsPeopleSaveThem) {
  Scratch scratch;
  const std::string rig = formatRig(rigFromTemplate("stereo"));
  const auto kind = [&](const std::string& text) { return kindOfFile(scratch.write("f", text)); };
  EXPECT_EQ(kind("\xEF\xBB\xBF" + replaced(rig, "\n", "\r\n")), FileKind::kRig);
  EXPECT_EQ(kind(replaced(rig, "boresight-rig", "\"boresight-rig\"  # mine")), FileKind::kRig);
  EXPECT_EQ(kind(replaced(rig, "format: boresight-rig\n", "")), FileKind::kRig);
  EXPECT_EQ(kind("threshold:\n  budget: 50\n"), FileKind::kParams);
  EXPECT_EQ(kind("target_type: 'aprilgrid'\ntagCols: 6\n"), FileKind::kTarget);
}

TEST(OutputGuard, NeverLosesAnInput) {
  Scratch scratch;
  const std::string chain = scratch.write("camchain.yaml", "cam0:\n  camera_model: pinhole\n");
  const std::string table = scratch.write("log/imu0/data.csv", "1,2\n");
  const std::string before = formatRig(rigFromTemplate("stereo"));
  const std::string rig = scratch.write("rig.yaml", before);
  fs::create_hard_link(chain, scratch / "alias.yaml");
  const OutputGuard guard({chain, rig, scratch / "log"});
  const FolderContents untouched = filesBelow(scratch.path());
  EXPECT_THAT(errorOf([&] { std::ignore = guard.write(scratch / "alias.yaml", "cam1: {}\n"); }),
              HasSubstr("an input"));
  EXPECT_THAT(errorOf([&] { std::ignore = guard.write(table, "3,4\n"); }),
              HasSubstr("part of the log"));
  EXPECT_THAT(errorOf([&] { std::ignore = guard.write(scratch / "log", before); }),
              HasSubstr("a folder"));
  EXPECT_THAT(errorOf([&] { guard.checkFolder(scratch / "log/imu0"); }), HasSubstr("an input"));
  EXPECT_EQ(guard.write(rig, before), "");
  EXPECT_EQ(filesBelow(scratch.path()), untouched);
  EXPECT_THAT(guard.write(rig, before + "overlaps: []\n"), HasSubstr("rig.1.yaml"));
  EXPECT_EQ(readText(scratch / "rig.1.yaml"), before);
  fs::permissions(rig, fs::perms::owner_read);
  EXPECT_THAT(errorOf([&] { std::ignore = guard.write(rig, before); }),
              HasSubstr("write-protected"));
}

TEST(ResultFolder, IsReplacedAsAWholeOrNotAtAll) {
  Scratch scratch;
  scratch.write("summary.json", kSomeRunSummary);
  scratch.write("a.tum", "1 2\n");
  scratch.write("old.tum", "1 2\n");
  scratch.write("notes.txt", "Mine.\n");
  // A file is in the way of a subfolder, which shows only once the others have been replaced.
  scratch.write("plots", "Mine too.\n");
  const auto commit = [&] {
    ResultFolder result(scratch.path(), {});
    result.add("summary.json", replaced(kSomeRunSummary, "1", "2"));
    result.add("a.tum", "3 4\n");
    result.add("plots/b.csv", "3,4\n");
    result.retire("old.tum", FileKind::kTable);
    result.retire("notes.txt", FileKind::kTable);
    result.commit(EarlierResult::kDropped);
  };
  const FolderContents before = filesBelow(scratch.path());
  EXPECT_THAT(errorOf(commit), HasSubstr("cannot be written"));
  EXPECT_EQ(filesBelow(scratch.path()), before);
  fs::remove(scratch / "plots");
  commit();
  EXPECT_EQ(filesBelow(scratch.path()),
            (FolderContents{{"summary.json", replaced(kSomeRunSummary, "1", "2")},
                            {"a.tum", "3 4\n"},
                            {"plots/b.csv", "3,4\n"},
                            {"notes.txt", "Mine.\n"}}));
}

TEST(ResultFolder, KeepsAFileThatNoEarlierResultHasWritten) {
  Scratch scratch;
  scratch.write("report.pdf", "%PDF of my thesis");
  ResultFolder result(scratch.path(), {});
  result.add("summary.json", kSomeRunSummary);
  result.add("report.pdf", "%PDF of a flight");
  EXPECT_THAT(result.commit(EarlierResult::kDropped), HasSubstr("earlier-1"));
  EXPECT_EQ(readText(scratch / "earlier-1/report.pdf"), "%PDF of my thesis");
}

TEST(ResultFolder, AnExportKeepsAWholeCopyOfWhatItReplaces) {
  for (const ExportFormat format :
       {ExportFormat::kOnboard, ExportFormat::kKalibr, ExportFormat::kRos}) {
    const Scratch scratch;
    Rig rig = rigFromTemplate("stereo");
    writeExport(prepareExport(rig, {}, format), scratch.path());
    const FolderContents first = filesBelow(scratch.path());
    EXPECT_EQ(writeExport(prepareExport(rig, {}, format), scratch.path()), "");
    rig.cameras[1].body_from_camera.translation *= 1.5;
    EXPECT_THAT(writeExport(prepareExport(rig, {}, format), scratch.path()),
                HasSubstr("earlier-1"));
    EXPECT_EQ(filesBelow(scratch / "earlier-1"), first);
    EXPECT_TRUE(isCalibrationFolder(scratch.path()));
    Findings notices;
    EXPECT_EQ(importRig(scratch.path(), notices).cameras.size(), 2);
  }
}

}  // namespace
}  // namespace boresight::test
