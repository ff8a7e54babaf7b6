#include "estimator/frontend/corners.h"
#include "estimator/frontend/patch_search.h"
#include "tests/support/flights.h"
#include "tests/support/numeric.h"

namespace boresight::test {
namespace {

using Eigen::Vector2f;

/// Waves of many lengths, so that the picture is known exactly under any warp.
Image waves(const Eigen::Affine2f& image_from_pattern, double gain, double offset,
            int bit_depth = 8, std::uint64_t seed = 14) {
  Random random(seed);
  std::vector<Eigen::Vector3f> parts;
  for (int i = 0; i < 40; ++i) {
    const Vector2d wave = randomVector(random, 2).normalized() * 0.03 * std::pow(1.09, i);
    parts.emplace_back(Vector3d(wave.x(), wave.y(), random.uniform(0, 7)).cast<float>());
  }
  Image image(200, 200, bit_depth);
  const Eigen::Affine2f pattern_from_image = image_from_pattern.inverse();
  for (int i = 0; i < 200 * 200; ++i) {
    const Vector2f at = pattern_from_image * Eigen::Vector2i(i % 200, i / 200).cast<float>();
    double value = 0.0;
    for (const Eigen::Vector3f& part : parts) value += std::sin(part.dot(at.homogeneous()));
    image.pixels[i] = static_cast<std::uint16_t>(
        std::clamp(offset + gain * value, 0.0, bit_depth == 8 ? 255.0 : 65535.0));
  }
  return image;
}

/// The errors of the points of a grid that were found again, searching from where they were.
std::vector<float> searchErrors(const Image& before, const Image& after,
                                const Eigen::Affine2f& truth) {
  const Pyramid from(before, 4);
  const Pyramid to(after, 4);
  std::vector<float> errors;
  for (int i = 0; i < 25; ++i) {
    const Vector2f pixel = Eigen::Vector2i(80 + i % 5 * 10, 80 + i / 5 * 10).cast<float>();
    const SearchResult result = searchPatch(from, pixel, to, {pixel}, 3, Params().frontend);
    if (result.fate == TrackFate::kTracked)
      errors.push_back((result.warp.centre - truth * pixel).norm());
  }
  return errors;
}

TEST(PatchSearch, ToleratesShiftRotationGainAndOffset) {
  const Eigen::Affine2f still = Eigen::Affine2f::Identity();
  const Eigen::Affine2f moved = Eigen::Translation2f(107.3F, 95.6F) * Eigen::Rotation2Df(0.2F) *
                                Eigen::Translation2f(-100, -100);
  for (const std::vector<float>& errors :
       {searchErrors(waves(still, 8, 128), waves(moved, 4, 90), moved),
        searchErrors(waves(still, 20, 8000, 16), waves(moved, 25, 9500, 16), moved)}) {
    ASSERT_GE(errors.size(), 23);
    EXPECT_LT(std::ranges::max(errors), 0.2F);
  }
}

TEST(PatchSearch, FindsNothingInABlankOrAnotherPicture) {
  const Eigen::Affine2f still = Eigen::Affine2f::Identity();
  EXPECT_TRUE(searchErrors(waves(still, 8, 128), waves(still, 0, 128), still).empty());
  EXPECT_TRUE(searchErrors(waves(still, 0, 128), waves(still, 8, 128), still).empty());
  EXPECT_LE(searchErrors(waves(still, 8, 128), waves(still, 8, 128, 8, 99), still).size(), 2);
}

TEST(AnchorPatch, RecoversAnAffineWarp) {
  Eigen::Affine2f truth = Eigen::Affine2f::Identity();
  truth.linear() << 1.12F, 0.08F, -0.03F, 0.93F;
  const Vector2f pixel(90, 100);
  Warp warp{truth * pixel + Vector2f(0.6F, -0.5F)};
  const AnchorPatch patch(Pyramid(waves(Eigen::Affine2f::Identity(), 8, 128), 1).level(0), pixel);
  EXPECT_GT(patch.align(Pyramid(waves(truth, 6, 100), 1).level(0), warp, 0.005F), 0.99F);
  EXPECT_LT((warp.centre - truth * pixel).norm(), 0.05F);
  EXPECT_LT((warp.linear - truth.linear()).norm(), 0.03F);
}

TEST(Frontend, TracksAloneWithoutImuOrCalibration) {
  const auto log = simulate(smallScenario("mono", 1.0));
  Rig rig = log->index().rig;
  rig.cameras[0].lens.reset();
  rig.imu.reset();
  Estimator estimator(rig, {}, EstimatorMode::kTrackOnly);
  TrackStatistics tracks;
  for (std::size_t i = 0; i < 20; ++i) {
    const FrameReport report = estimator.addFrame(
        {{log->index().cameras[0].times[i], std::make_shared<Image>(log->readImage(0, i))}});
    EXPECT_FALSE(report.state);
    tracks.add(report.cameras[0]);
  }
  EXPECT_GT(tracks.trackedPerImage(), 120);
  EXPECT_LT(10 * (tracks.count(TrackFate::kNoMatch) + tracks.count(TrackFate::kBackwardCheck)),
            tracks.count(TrackFate::kTracked));
}

TEST(Frontend, TheImuPredictsFarBetterThanTheLastPosition) {
  const auto playback = playbackOf(smallScenario("blackout", 4.0));
  Params blind;
  blind.frontend.imu_prediction = false;
  const auto error = [&](const Params& params) {
    return fly(playback, params).reports.back().cameras[1].predictionErrorPx().value();
  };
  EXPECT_LT(10.0 * error({}), error(blind));
}

}  // namespace
}  // namespace boresight::test
