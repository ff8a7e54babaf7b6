#include <opencv2/aruco/charuco.hpp>

#include "io/board/pattern.h"
#include "tests/support/boards.h"
#include "tests/support/files.h"

namespace boresight::test {
namespace {

Target targetFrom(const std::string& text) {
  return readTarget(YamlValue::parse(text, {"target.yaml"}));
}

/// The share of a drawing's pixels in which the pattern differs from it.
double shareUnlike(const Board& board, const cv::Mat1b& drawing) {
  const Pattern pattern(board);
  const double step = 2.0 * pattern.halfSize().x() / drawing.cols;
  int unlike = 0;
  for (int y = 0; y < drawing.rows; ++y) {
    for (int x = 0; x < drawing.cols; ++x) {
      const Vector2d at(step * (x + 0.5 - 0.5 * drawing.cols),
                        step * (0.5 * drawing.rows - y - 0.5));
      unlike +=
          (pattern.darkness(at, Vector2d::Constant(1e-6)) > 0.5) != (drawing(y, x) < 128) ? 1 : 0;
    }
  }
  return unlike / static_cast<double>(drawing.total());
}

TEST(Board, LooksAsOpenCvDrawsIt) {
#if CV_VERSION_MAJOR == 4 && CV_VERSION_MINOR == 6
  const auto dictionary = cv::aruco::getPredefinedDictionary(cv::aruco::DICT_4X4_50);
  Target charuco = usualTarget(TargetType::kCharuco);
  charuco.rows = 6;
  cv::Mat drawing;
  cv::aruco::CharucoBoard::create(9, 6, 0.08F, 0.06F, dictionary)->draw({9 * 80, 6 * 80}, drawing);
  EXPECT_LT(shareUnlike(Board(charuco), drawing), 0.02);
  charuco.legacy = true;
  EXPECT_GT(shareUnlike(Board(charuco), drawing), 0.4);
  cv::aruco::GridBoard::create(6, 5, 0.09F, 0.03F, dictionary)->draw({690, 570}, drawing);
  EXPECT_LT(shareUnlike(Board(usualTarget(TargetType::kArucoGrid)), drawing), 0.02);
#else
  GTEST_SKIP() << "this draws with OpenCV 4.6";
#endif
}

TEST(Board, NumbersAprilGridCornersAnticlockwiseFromEachTagsLowerLeft) {
  const Board board(Target{});
  const auto from_origin = [&](int id) {
    return Vector2d(board.points()[id].at - board.points()[0].at);
  };
  EXPECT_TRUE(from_origin(1).isApprox(Vector2d(0.088, 0.0)));
  EXPECT_TRUE(from_origin(3).isApprox(Vector2d(0.0, 0.088)));
  EXPECT_TRUE(from_origin(4 * 8 + 2).isApprox(Vector2d(2 * 0.1144 + 0.088, 0.1144 + 0.088)));
}

TEST(Board, OutlinesEncloseExactlyWhatIsDark) {
  for (const TargetType type : kTargetTypes) {
    if (type == TargetType::kCirclegrid) continue;
    const Pattern pattern{Board(usualTarget(type))};
    double area = 0.0;
    for (const std::vector<Vector2d>& loop : pattern.outlines()) {
      for (std::size_t i = 0; i < loop.size(); ++i) {
        const Vector2d& next = loop[(i + 1) % loop.size()];
        area += 0.5 * (loop[i].x() * next.y() - loop[i].y() * next.x());
      }
    }
    EXPECT_NEAR(area, 4.0 * pattern.darkness(Vector2d::Zero(), Vector2d::Ones()), 1e-9)
        << kTargetTypeNames[type];
  }
  EXPECT_EQ(Pattern(Board(usualTarget(TargetType::kCheckerboard))).outlines().size(), 35);
}

TEST(Target, ReadsKalibrsFiles) {
  const Target circles = targetFrom(
      "target_type: 'circlegrid'  #gridtype\ntargetCols: 4\ntargetRows: 11\nspacingMeters: "
      "0.02\nasymmetricGrid: True\n");
  const Board board(circles);
  EXPECT_TRUE((board.points()[5].at - board.points()[0].at).isApprox(Vector2d(0.06, -0.02)));
  const Board chess(
      targetFrom("target_type: 'checkerboard'\ntargetCols: 6\ntargetRows: 7\nrowSpacingMeters: "
                 "0.06\ncolSpacingMeters: 0.05\n"));
  EXPECT_TRUE(chess.halfSize().isApprox(Vector2d(0.125, 0.18)));
}

TEST(Target, ReadsBackWhatItWrites) {
  Random random(3);
  for (int trial = 0; trial < 40; ++trial) {
    Target target = usualTarget(kTargetTypes.at(trial % kTargetTypes.size()));
    const double scale = random.uniform(0.2, 3.0);
    for (const TargetField& field : targetFields(target.type)) {
      if (field.count != nullptr) target.*field.count = 4 + static_cast<int>(random.bits() % 3);
      if (field.size != nullptr) target.*field.size *= std::max(scale, 0.4);
    }
    target.staggered = target.type == TargetType::kCirclegrid && trial % 2 == 0;
    target.legacy = target.type == TargetType::kCharuco && trial % 2 == 0;
    target.first_id = target.coded() ? trial % 7 : 0;
    for (int i = 0; target.type == TargetType::kArucoGrid && i < target.columns * target.rows;
         ++i) {
      target.ids.push_back(i == 3 ? kNoMarker : 49 - i);
      target.turns.push_back(i % 4);
    }
    EXPECT_TRUE(targetFrom(formatTarget(target)) == target) << formatTarget(target);
  }
}

TEST(Target, RefusesMistakesWithPlaceAndRemedy) {
  const auto error = [](TargetType type, const std::string& from, const std::string& to) {
    return errorOf([&] { targetFrom(replaced(formatTarget(usualTarget(type)), from, to)); });
  };
  EXPECT_THAT(error(TargetType::kAprilgrid, "0.088", "88"),
              AllOf(HasSubstr("target.yaml:6"), HasSubstr("in metres")));
  EXPECT_THAT(error(TargetType::kAprilgrid, "0.3", "0.0264"), HasSubstr("a ratio, not a length"));
  EXPECT_THAT(error(TargetType::kAprilgrid, "tagCols", "tagcolumns"),
              HasSubstr("Did you mean 'tagCols'"));
  EXPECT_THAT(error(TargetType::kCharuco, "0.06", "0.09"), HasSubstr("do not fit inside"));
  EXPECT_THAT(error(TargetType::kCharuco, "squaresX: 9", "squaresX: 20"),
              HasSubstr("has only 50 markers"));
  EXPECT_THAT(error(TargetType::kCharuco, "4X4_50", "4X4_55"),
              HasSubstr("Did you mean 'DICT_4X4_50'"));
  EXPECT_THAT(error(TargetType::kArucoGrid, "dictionary", "ids: [1, 2]\ndictionary"),
              HasSubstr("2 numbers for 30"));
}

TEST(TargetFile, OfVersionOneOpensWhole) {
  const Target target =
      readTarget(YamlValue::load(BORESIGHT_SOURCE_DIR "/tests/fixtures/target-v1.yaml"));
  EXPECT_EQ(std::tuple(target.columns, target.rows, target.pitch_m, target.marker_m,
                       target.dictionary, target.legacy),
            std::tuple(9, 6, 0.08, 0.06, "DICT_5X5_100", true));
}

}  // namespace
}  // namespace boresight::test
