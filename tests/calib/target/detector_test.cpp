#include "calib/target/detector.h"

#include "calib/target/placement.h"
#include "calib/target/survey.h"
#include "tests/support/boards.h"
#include "tests/support/files.h"

namespace boresight::test {
namespace {

struct Accuracy {
  double share = 0.0;  ///< Of the points in the image that were found.
  double rms_px = INFINITY;
  Vector2d bias_px = Vector2d::Zero();
};

/// Under the numbering that fits best, where the board allows several.
Accuracy accuracyOf(const Board& board, const Detection& found, const Camera& camera,
                    const Pose& pose) {
  Accuracy best;
  if (found.corners.empty()) return best;
  const auto count = static_cast<double>(found.corners.size());
  for (const Placement& placement : placementsOf(board, found)) {
    Accuracy one{count / static_cast<double>(trueCorners(board, camera, pose).corners.size()), 0.0};
    for (const Corner& corner : renumbered(board, found, placement).corners) {
      const Vector2d error =
          corner.pixel - camera.lens->project(pose * placeOf(board, corner.id, BoardShape::Zero()))
                             .value_or(Vector2d::Constant(1e3));
      one.rms_px += error.squaredNorm() / count;
      one.bias_px += error / count;
    }
    one.rms_px = std::sqrt(one.rms_px);
    if (one.rms_px < best.rms_px) best = one;
  }
  return best;
}

Accuracy detect(const Target& target, const Camera& camera, const Pose& pose, const Look& look) {
  const Board board(target);
  return accuracyOf(board, Detector(board).find(photograph(board, camera, pose, look)), camera,
                    pose);
}

const Pose kTilted = boardAt({0.03, -0.02, 1.05}, {0.35, -0.4, 0.3});

class EachTarget : public ::testing::TestWithParam<TargetType> {
 protected:
  const Target target = usualTarget(GetParam());
  const Board board{target};
};
INSTANTIATE_TEST_SUITE_P(, EachTarget, ::testing::ValuesIn(kTargetTypes),
                         [](const auto& one) { return kTargetTypeNames[one.param]; });

TEST_P(EachTarget, IsFoundWithoutBias) {
  const Camera camera = usualCamera();
  const Image image = photograph(board, camera, kTilted);
  const Detection first = Detector(board).find(image);
  const Accuracy found = accuracyOf(board, first, camera, kTilted);
  EXPECT_GT(found.share, 0.97);
  EXPECT_LT(found.rms_px, 0.08);
  EXPECT_EQ(first.polarity, 1);
  EXPECT_FALSE(first.mirrored);

  // The prediction is off on purpose: the result must come from the image.
  const Detection second = Detector(board).findPredicted(
      image,
      [&](const BoardPoint& /*point*/, const Vector2d& at) {
        return std::optional<Vector2d>(
            camera.lens->project(kTilted * Vector3d(at.x(), at.y(), 0.0)).value() +
            Vector2d(0.5, -0.4));
      },
      first);
  const Accuracy refined = accuracyOf(board, second, camera, kTilted);
  EXPECT_GE(refined.share, found.share);
  EXPECT_LT(refined.rms_px, 0.05);
  EXPECT_LT(refined.bias_px.norm(), 0.01);
}

TEST_P(EachTarget, IsFoundFaintAndInvertedUnderAHotSpotAndStripes) {
  const Accuracy found = detect(target, usualCamera(), kTilted,
                                {.bit_depth = 16,
                                 .light = 30000,
                                 .dark = 30060,
                                 .noise = 1.5,
                                 .blur_px = 0.9,
                                 .hot_spot = 500,
                                 .stripes = 4.0,
                                 .dead_pixels = 100});
  EXPECT_GT(found.share, 0.85);
  EXPECT_LT(found.rms_px, 0.2);
}

TEST_P(EachTarget, IsFoundInPartThroughAFisheye) {
  const Camera fisheye =
      cameraWith("cam0", 640, 480, LensModel::kKb4, {210, 210, 322, 238, 0.01, 0, 0, 0});
  const Pose pose = boardAt({0.15, 0.27, 0.2}, {-0.3, 0.2, 0.2});
  ASSERT_LT(trueCorners(board, fisheye, pose).corners.size(), board.points().size());
  const Image image = photograph(board, fisheye, pose);
  const Detection first = Detector(board).find(image);
  const Accuracy found = accuracyOf(board, first, fisheye, pose);
  EXPECT_GT(found.share, 0.6);
  EXPECT_LT(found.rms_px, 1.0);
  // Only the lens's model takes the curvature out.
  const Detection second = Detector(board).findPredicted(
      image,
      [&](const BoardPoint& /*point*/, const Vector2d& at) {
        return fisheye.lens->project(pose * Vector3d(at.x(), at.y(), 0.0));
      },
      {.corners = {}, .blur_px = first.blur_px, .disc_radius_m = first.disc_radius_m});
  EXPECT_GT(accuracyOf(board, second, fisheye, pose).share, 0.7);
  EXPECT_LT(accuracyOf(board, second, fisheye, pose).rms_px, 0.15);
}

TEST_P(EachTarget, IsNotFoundInNoiseOrInATinyImage) {
  EXPECT_TRUE(
      Detector(board)
          .find(photograph(board, usualCamera(), kTilted, {.light = 128, .dark = 128, .noise = 20}))
          .corners.empty());
  for (const int side : {1, 2, 23, 49})
    EXPECT_TRUE(Detector(board).find(Image(side, side, 16)).corners.empty());
}

TEST(Detector, ReadsMirroredMarkers) {
  for (const TargetType type :
       {TargetType::kAprilgrid, TargetType::kCharuco, TargetType::kArucoGrid}) {
    const Board board(usualTarget(type));
    const Detection found =
        Detector(board).find(photograph(board, usualCamera(), kTilted, {.mirrored = true}));
    EXPECT_TRUE(found.mirrored);
    const Accuracy accuracy =
        accuracyOf(board, found, usualCamera(), kTilted * Pose{expRotation({0.0, kPi, 0.0})});
    EXPECT_GT(accuracy.share, 0.95) << kTargetTypeNames[type];
    EXPECT_LT(accuracy.rms_px, 0.1);
  }
}

TEST(Detector, FindsBoardsOnASensorOf160By120) {
  const Camera small =
      cameraWith("cam0", 160, 120, LensModel::kRadtan, {150, 150, 80, 60, -0.2, 0.05, 0, 0});
  const Look heat{.bit_depth = 16,
                  .light = 8000,
                  .dark = 8100,
                  .noise = 3,
                  .blur_px = 0.8,
                  .hot_spot = 80,
                  .stripes = 3};
  Target charuco = usualTarget(TargetType::kCharuco);
  charuco.columns = 5;
  charuco.rows = 4;
  charuco.pitch_m = 0.16;
  charuco.marker_m = 0.12;
  for (const Target& target :
       {usualTarget(TargetType::kCheckerboard), usualTarget(TargetType::kCirclegrid), charuco}) {
    const Accuracy found = detect(target, small, boardAt({0.0, 0.0, 1.1}, {0.2, -0.3, 0.1}), heat);
    EXPECT_GT(found.share, 0.9) << target.title();
    EXPECT_LT(found.rms_px, 0.2) << target.title();
  }
}

TEST(Detector, FindsABlurredChessboardAndAnAsymmetricGrid) {
  const Accuracy blurred =
      detect(usualTarget(TargetType::kCheckerboard), usualCamera(), kTilted, {.blur_px = 3.5});
  EXPECT_EQ(blurred.share, 1.0);
  EXPECT_LT(blurred.rms_px, 0.15);
  const Target grid{.type = TargetType::kCirclegrid,
                    .columns = 4,
                    .rows = 11,
                    .pitch_m = 0.06,
                    .marker_m = 0.05,
                    .staggered = true};
  const Accuracy found =
      detect(grid, usualCamera(), boardAt({0.0, 0.0, 1.05}, {0.2, 0.3, 1.4}), {});
  EXPECT_EQ(found.share, 1.0);
  EXPECT_LT(found.rms_px, 0.08);
}

TEST(Detector, NumbersAChessboardByItsShadesWhicheverWayUp) {
  const Board board(usualTarget(TargetType::kCheckerboard));
  for (const double roll : {0.0, 1.7, 3.0, 4.5}) {
    const Pose pose = boardAt({0.0, 0.0, 1.3}, {0.2, 0.1, roll});
    const Detection found = Detector(board).find(photograph(board, usualCamera(), pose));
    ASSERT_EQ(found.corners.size(), 54);
    EXPECT_LT(
        (found.corners[0].pixel - trueCorners(board, usualCamera(), pose).corners[0].pixel).norm(),
        0.2)
        << roll;
  }
}

std::pair<Target, Findings> survey(const Target& stated, const Target& shown) {
  const Board board(shown);
  Findings findings;
  const ImageSample sample{
      2, [&](std::size_t number) {
        return photograph(board, usualCamera(),
                          number == 0 ? kTilted : boardAt({0.0, 0.0, 0.95}, {0.0, 0.1, 0.1}));
      }};
  const Target target = surveyTarget(stated, sample, Executor(1), findings);
  return {target, findings};
}

TEST(Survey, TellsTheTwoCharucoLayoutsApart) {
  Target modern = usualTarget(TargetType::kCharuco);
  modern.rows = 6;
  Target legacy = modern;
  legacy.legacy = true;
  EXPECT_TRUE(survey(modern, legacy).first == legacy);
  EXPECT_TRUE(survey(legacy, modern).first == modern);
  EXPECT_TRUE(survey(modern, modern).second.empty());
}

TEST(Survey, FindsTheBorderOfAprilTags) {
  const Target thin{.border_cells = 1};
  EXPECT_TRUE(survey(thin, Target{}).first == Target{});
  const auto [found, findings] = survey(Target{}, thin);
  EXPECT_TRUE(found == thin);
  EXPECT_THAT(findingOf(findings, "marker_border"), HasSubstr("1 bit, not of the stated 2"));
  EXPECT_TRUE(survey(Target{}, Target{}).second.empty());
}

TEST(Survey, LearnsTheOrderOfAnArucoGrid) {
  Target shuffled = usualTarget(TargetType::kArucoGrid);
  for (int i = 0; i < 30; ++i) {
    shuffled.ids.push_back(i == 14 ? kNoMarker : i * 17 % 50);
    shuffled.turns.push_back(i % 9 == 0 ? 1 : 0);
  }
  const auto [learnt, findings] = survey(usualTarget(TargetType::kArucoGrid), shuffled);
  EXPECT_EQ(formatTarget(learnt), formatTarget(shuffled));
  EXPECT_EQ(verdictOf(findings), Verdict::kGood);
}

TEST(Survey, SaysWhatItSawInstead) {
  const auto seen = [](const Target& stated, const Target& shown) {
    const Findings findings = survey(stated, shown).second;
    EXPECT_EQ(verdictOf(findings), Verdict::kFailed);
    return findingOf(findings, "other_target");
  };
  const Target charuco = usualTarget(TargetType::kCharuco);
  Target other = charuco;
  other.dictionary = "DICT_5X5_100";
  EXPECT_THAT(seen(other, charuco), AllOf(HasSubstr("ChArUco board of 9 x 7"),
                                          HasSubstr("DICT_4X4_50 markers from 0 to 30")));
  other = charuco;
  std::swap(other.columns, other.rows);
  EXPECT_THAT(seen(other, charuco), HasSubstr("9 x 7 squares"));
  EXPECT_THAT(seen(Target{.columns = 8}, Target{}),
              AllOf(HasSubstr("AprilGrid of 6 x 6"), HasSubstr("36h11")));
  EXPECT_THAT(seen(charuco, Target{}), HasSubstr("AprilGrid of 6 x 6"));
}

}  // namespace
}  // namespace boresight::test
