#include <fmt/core.h>

#include "calib/target/detection_cache.h"
#include "core/rig/rig_file.h"
#include "io/codecs/image_file.h"
#include "io/exchange/rig_templates.h"
#include "io/open/import_rig.h"
#include "tests/support/boards.h"
#include "tests/support/files.h"
#include "tests/support/program.h"

namespace boresight::test {
namespace {

class CalibrateCommand : public ::testing::Test {
 protected:
  void SetUp() override { setenv("XDG_CACHE_HOME", (scratch / "cache").c_str(), 1); }

  /// A folder of one camera's images.
  std::string shoot(const Target& target, int views, const std::string& camera = "cam0") {
    const Board board(target);
    Random random(3);
    for (int i = 0; i < views; ++i) {
      scratch.write(fmt::format("log/{}/{}.png", camera, i),
                    encodePng(photograph(board, usualCamera(),
                                         randomBoardPose(board, usualCamera(), random))));
    }
    return scratch / "log";
  }

  Outcome calibrate(const Target& target, const std::vector<std::string>& more = {}) {
    std::vector<std::string> words{"calibrate",
                                   "cameras",
                                   scratch / "log",
                                   "--out",
                                   scratch / "out",
                                   "--target",
                                   scratch.write("target.yaml", formatTarget(target))};
    words.insert(words.end(), more.begin(), more.end());
    return program(words);
  }

  /// Runs one of Poppler's tools on a file of the scratch folder.
  void poppler(const std::string& command) {
    ASSERT_EQ(std::system(fmt::format("cd '{}' && {}", scratch.path().string(), command).c_str()),
              0)
        << command;
  }

  Scratch scratch;
  const Target chessboard = usualTarget(TargetType::kCheckerboard);
};

TEST_F(CalibrateCommand, WritesTheSameRigWithAnyThreadsAndFromTheCache) {
  const std::string name = "léft: <b>\"#1\"";
  shoot(chessboard, 20, name);
  scratch.write("log/" + name + "/20.png", "not an image");
  scratch.write("log/" + name + "/21.png", encodePng(Image(100, 80, 8)));
  const Outcome first = calibrate(chessboard, {"--json", "--threads", "1"});
  ASSERT_EQ(first.status, 0) << first.err;
  EXPECT_EQ(first.out, readText(scratch / "out/summary.json"));
  EXPECT_EQ(first.json()["verdict"], "good");
  EXPECT_EQ(first.json()["cameras"][0]["views"], 20);
  EXPECT_THAT(first.json()["findings"].dump(), AllOf(HasSubstr("20.png"), HasSubstr("100 x 80")));
  Findings notices;
  const Camera camera = importRig(scratch / "out/rig.yaml", notices).cameras.at(0);
  EXPECT_EQ(camera.name, name);
  EXPECT_NEAR(camera.lens->parameters()[0], 380.0, 0.3);
  poppler("pdftotext out/report.pdf");
  EXPECT_THAT(readText(scratch / "out/report.txt"),
              AllOf(HasSubstr("Good"), HasSubstr(name), HasSubstr("Uncertainty")));

  EXPECT_EQ(calibrate(chessboard, {"--json", "--threads", "2"}).out, first.out);
  EXPECT_FALSE(std::filesystem::exists(scratch / "out/rig.1.yaml"));
  const std::string before = readText(scratch / "out/rig.yaml");
  const Outcome fewer =
      calibrate(chessboard, {"--exclude", "3.png", "--rig", scratch / "out/rig.yaml"});
  EXPECT_THAT(fewer.out, AllOf(HasSubstr(" 19 "), HasSubstr("rig.1.yaml")));
  EXPECT_EQ(readText(scratch / "out/rig.1.yaml"), before);
  EXPECT_THAT(calibrate(chessboard, {"--exclude", "99.png"}).err, HasSubstr("no view is named"));
}

TEST_F(CalibrateCommand, TheCacheKnowsImagesByTheirPixelsAndSurvivesDamage) {
  const Board board(chessboard);
  const Image image = photograph(board, usualCamera(), boardAt({0.0, 0.0, 1.2}));
  const auto hits = [&](const Image& shown) {
    DetectionCache cache(scratch / "cache", "log", board);
    EXPECT_EQ(cache.find(shown).corners.size(), 54);
    cache.save();
    return cache.hits();
  };
  EXPECT_EQ(hits(image), 0);
  EXPECT_EQ(hits(image), 1);
  Image other = image;
  ++other.pixels[0];
  EXPECT_EQ(hits(other), 0);
  const std::filesystem::path file = std::filesystem::directory_iterator(scratch / "cache")->path();
  std::filesystem::resize_file(file, std::filesystem::file_size(file) / 2);
  EXPECT_EQ(hits(image), 0);
}

TEST_F(CalibrateCommand, AFailureSaysWhatWasSeenAndLeavesTheRigAlone) {
  shoot(chessboard, 6);
  const std::string precious = formatRig(rigFromTemplate("stereo"));
  scratch.write("out/rig.yaml", precious);
  Target smaller = chessboard;
  smaller.columns = 7;
  const Outcome outcome = calibrate(smaller, {"--json"});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_EQ(outcome.json()["verdict"], "failed");
  EXPECT_THAT(outcome.err, HasSubstr("9 x 6 inner corners, not the stated 7 x 6"));
  EXPECT_THAT(calibrate(Target{}).err,
              HasSubstr("No 6 x 6 AprilGrid was found in the 6 images of cam0"));
  EXPECT_EQ(readText(scratch / "out/rig.yaml"), precious);

  // The usual slip: squares counted for corners.
  Target squares = chessboard;
  ++squares.columns;
  ++squares.rows;
  EXPECT_THAT(calibrate(squares).out, AllOf(HasSubstr("Weak"), HasSubstr("9 x 6 inner corners")));
  EXPECT_EQ(calibrate(chessboard, {"--model", "pinhole"}).status, 2);
  EXPECT_THAT(calibrate(chessboard, {"--cameras", "cam7"}).err, HasSubstr("Choose from cam0"));
}

TEST_F(CalibrateCommand, EachPrintedTargetIsFoundAtTrueScale) {
  constexpr double kPixelsPerMetre = 40 / 0.0254;
  for (const TargetType type : kTargetTypes) {
    const Board board(usualTarget(type));
    const Outcome outcome =
        program({"target", "--target", scratch.write("t.yaml", formatTarget(board.target())),
                 "--out", scratch / "t.pdf"});
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    poppler("pdftoppm -r 40 -gray -singlefile t.pdf t && pdftotext t.pdf");
    const Detection found = Detector(board).find(readImageFile(scratch / "t.pgm"));
    ASSERT_EQ(found.corners.size(), board.points().size()) << kTargetTypeNames[type];
    EXPECT_FALSE(found.mirrored);
    const Vector2d across = board.points().back().at - board.points().front().at;
    EXPECT_LT(((found.corners.back().pixel - found.corners.front().pixel) / kPixelsPerMetre -
               Vector2d(across.x(), -across.y()))
                  .norm(),
              5e-4);
    EXPECT_THAT(readText(scratch / "t.txt"),
                AllOf(HasSubstr("100 mm"), HasSubstr(board.target().title())));
    EXPECT_THAT(readText(scratch / "t.svg"),
                AllOf(HasSubstr("mm\" height="), HasSubstr(board.target().title())));
  }
  scratch.write("t.svg", "the user's drawing");
  EXPECT_EQ(program({"target", "--target", scratch / "t.yaml", "--out", scratch / "t.pdf"}).status,
            0);
  EXPECT_EQ(readText(scratch / "t.svg"), "the user's drawing");
}

TEST_F(CalibrateCommand, ASimulatedRecordingBringsItsTargetAndAnImu) {
  ASSERT_EQ(program({"simulate", "circles", "--duration", "0.6", "--out", scratch / "log"}).status,
            0);
  EXPECT_THAT(program({"info", scratch / "log"}).out,
              AllOf(HasSubstr("imu0"), HasSubstr("16 bits")));
  const Outcome outcome =
      program({"calibrate", "cameras", scratch / "log", "--out", scratch / "out", "--json"});
  EXPECT_EQ(outcome.json()["cameras"][1]["images_with_board"], 2);
  EXPECT_EQ(outcome.json()["verdict"], "failed");
  EXPECT_FALSE(std::filesystem::exists(scratch / "out/rig.yaml"));
}

}  // namespace
}  // namespace boresight::test
