#include "estimator/frontend/orb.h"

#include "core/base/random.h"
#include "estimator/frontend/descriptor.h"
#include "estimator/frontend/keypoint_matching.h"
#include "tests/support/files.h"
#include "tests/support/flights.h"

namespace boresight::test {
namespace {

Image hallImage() { return simulate(makeScenario("mono"))->readImage(0, 0); }

TEST(Orb, HammingDistanceCountsEveryBit) {
  Random random(2);
  Descriptor a;
  for (int trial = 0; trial < 600; ++trial) {
    a.flip(random.bits() % a.size());
    ASSERT_EQ(hammingDistance(a, {}), a.count());
  }
  EXPECT_EQ(hammingDistance(a, ~a), 256);
}

TEST(Orb, SpreadsOverAnImageThatIsFaintOnOneSide) {
  Image image = hallImage();
  for (int y = 0; y < image.height; ++y) {
    for (std::uint16_t& value : std::span(image.row(y), image.width / 2))
      value = static_cast<std::uint16_t>(80 + value / 3);
  }
  Params params;
  params.matching.keypoints = 400;
  const std::vector<Keypoint> keypoints = findOrb(Pyramid(image, 5), params);
  EXPECT_EQ(keypoints.size(), 400);
  EXPECT_GT(std::ranges::count_if(keypoints,
                                  [&](const Keypoint& keypoint) {
                                    return 2.0F * keypoint.pixel.x() <
                                           static_cast<float>(image.width);
                                  }),
            140);
  EXPECT_GT(std::ranges::max(keypoints, {}, &Keypoint::scale).scale, 3.5F);
  EXPECT_TRUE(findOrb(Pyramid(Image(20, 20, 8), 5), params).empty());
}

TEST(Orb, MatchesThroughAQuarterTurnAtHalfTheSize) {
  const Image image = hallImage();
  Image turned(image.height / 2, image.width / 2, 8);
  for (int y = 0; y < turned.height; ++y) {
    for (int x = 0; x < turned.width; ++x) {
      const std::uint16_t* source = image.row(image.height - 2 - 2 * x) + std::ptrdiff_t{2} * y;
      turned.row(y)[x] = static_cast<std::uint16_t>(
          (source[0] + source[1] + source[image.width] + source[image.width + 1]) / 4);
    }
  }
  const std::vector<Keypoint> large = findOrb(Pyramid(image, 5), {});
  const std::vector<Keypoint> small = findOrb(Pyramid(turned, 5), {});
  std::vector<KeypointQuery> queries;
  queries.reserve(large.size());
  for (const Keypoint& keypoint : large) queries.push_back({&keypoint, everyKeypoint(small)});
  const std::vector<const Keypoint*> partners =
      matchBits(queries, small, {.max_bits = 50, .ratio = 0.8});
  int right = 0;
  int wrong = 0;
  for (std::size_t i = 0; i < large.size(); ++i) {
    const Eigen::Vector2f expected(static_cast<float>(image.height) - 1.5F - large[i].pixel.y(),
                                   large[i].pixel.x() - 0.5F);
    if (partners[i] != nullptr)
      ++((partners[i]->pixel - 0.5F * expected).norm() < 3.0F ? right : wrong);
  }
  EXPECT_GT(right, 100);
  EXPECT_LT(wrong, right / 3);
}

}  // namespace
}  // namespace boresight::test
