#include "estimator/pixels/kernels.h"

#include <gmock/gmock.h>

#include "core/base/random.h"
#include "estimator/pixels/pyramid.h"

// Each set of vector instructions that the processor has, against plain loops.
namespace boresight::test {
namespace {

Image speckled(Random& random, int depth) {
  Image image(static_cast<int>(random.uniform(40, 130)), static_cast<int>(random.uniform(30, 70)),
              depth);
  for (std::uint16_t& pixel : image.pixels)
    pixel = static_cast<std::uint16_t>(random.bits() % (1U << depth));
  return image;
}

int clampedPixel(const Image& image, int x, int y) {
  return image.row(std::clamp(y, 0, image.height - 1))[std::clamp(x, 0, image.width - 1)];
}

TEST(Kernels, HalveAsTheBinomialFilterDoes) {
  constexpr std::array kWeights{1.0, 4.0, 6.0, 4.0, 1.0};
  Random random(1);
  for (int trial = 0; trial < 8; ++trial) {
    const Image image = speckled(random, trial % 2 == 0 ? 8 : 16);
    Image first((image.width + 1) / 2, (image.height + 1) / 2, 16);
    supportedKernels().front().halve(image, first);
    for (int i = 0; i < first.width * first.height; ++i) {
      double sum = 0.0;
      for (int k = 0; k < 25; ++k)
        sum += kWeights[k % 5] * kWeights[k / 5] *
               clampedPixel(image, 2 * (i % first.width) + k % 5 - 2,
                            2 * (i / first.width) + k / 5 - 2);
      // Each pass rounds down six terms.
      ASSERT_NEAR(first.pixels[i] + 5.0, std::ldexp(sum, Pyramid::shiftOf(image) - 8), 5.0);
    }
    for (const PixelKernels& kernels : supportedKernels()) {
      Image result(first.width, first.height, 16);
      kernels.halve(image, result);
      EXPECT_EQ(result.pixels, first.pixels) << kernels.name;
    }
  }
}

int plainFastScore(const Image& image, int x, int y, int threshold) {
  constexpr std::array kQuarter{std::pair(3, 0), std::pair(3, 1), std::pair(2, 2), std::pair(1, 3)};
  const auto halved = [&](int dx, int dy) {
    return (clampedPixel(image, x + dx, y + dy) << Pyramid::shiftOf(image)) / 2;
  };
  int sum = 0;
  int brighter = 0;
  int darker = 0;
  bool corner = false;
  for (int k = 0; k < 32; ++k) {
    auto [dx, dy] = kQuarter[k % 4];
    for (int turns = 0; turns < k / 4; ++turns) dx = -std::exchange(dy, dx);
    const int step = halved(dx, dy) - halved(0, 0);
    brighter = step > threshold / 2 ? brighter + 1 : 0;
    darker = step < -threshold / 2 ? darker + 1 : 0;
    corner = corner || std::max(brighter, darker) >= 9;
    if (k < 16) sum += std::abs(step) / 16;
  }
  return corner ? sum : 0;
}

TEST(Kernels, ScoreCornersAsTheSegmentTestDoes) {
  Random random(2);
  int corners = 0;
  for (int trial = 0; trial < 12; ++trial) {
    const Image image = speckled(random, trial % 2 == 0 ? 8 : 16);
    const int threshold = static_cast<int>(random.uniform(5, 120)) * Pyramid::kCountsPerGreyLevel;
    for (int y = 3; y < image.height - 3; ++y) {
      const int x = static_cast<int>(random.uniform(3, image.width - 19));
      PixelKernels::Scores expected{};
      for (int i = 0; i < PixelKernels::kScoredPixels; ++i)
        expected[i] = static_cast<std::int16_t>(plainFastScore(image, x + i, y, threshold));
      const bool any = expected != PixelKernels::Scores{};
      corners += any ? 1 : 0;
      for (const PixelKernels& kernels : supportedKernels()) {
        PixelKernels::Scores scores{1};
        ASSERT_EQ(kernels.score_corners(image, x, y, threshold, scores), any) << kernels.name;
        ASSERT_EQ(scores, expected) << kernels.name;
      }
    }
  }
  EXPECT_GT(corners, 100);
}

std::vector<float> plainSamples(const Image& image, const Warp& warp, int side) {
  std::vector<float> values(static_cast<std::size_t>(side) * side);
  const Eigen::Array2f last =
      Eigen::Array2i(image.width - 1, image.height - 1).cast<float>() - 0.01F;
  for (int i = 0; i < side * side; ++i) {
    const Eigen::Array2f offset =
        Eigen::Array2i(i % side, i / side).cast<float>() - 0.5F * static_cast<float>(side - 1);
    const Eigen::Array2f at =
        (warp.centre + warp.linear.col(0) * offset.x() + warp.linear.col(1) * offset.y())
            .array()
            .max(0.0F)
            .min(last);
    const Eigen::Array2i whole = at.cast<int>();
    const Eigen::Array2f part = at - whole.cast<float>();
    const auto along = [&](int y) {
      const auto left = static_cast<float>(image.row(y)[whole.x()]);
      return left + part.x() * (static_cast<float>(image.row(y)[whole.x() + 1]) - left);
    };
    values[i] = along(whole.y()) + part.y() * (along(whole.y() + 1) - along(whole.y()));
  }
  return values;
}

TEST(Kernels, SampleToTheBitAsAPlainLoopDoesAlsoOverTheBorder) {
  Random random(3);
  for (int trial = 0; trial < 600; ++trial) {
    const Image image = speckled(random, 16);
    Warp upright{
        Eigen::Vector2d{random.uniform(-5, image.width + 5), random.uniform(-5, image.height + 5)}
            .cast<float>()};
    // Just short of whole pixels, where the far end of a square rounds over to the next.
    for (float& place : upright.centre) {
      if (trial % 3 == 0) place = std::nextafter(std::floor(place) + 0.5F, -INFINITY);
    }
    Warp turned = upright;
    for (float& entry : turned.linear.reshaped())
      entry += static_cast<float>(0.4 * random.normal());
    for (const PixelKernels& kernels : supportedKernels()) {
      for (const auto& [sampler, side, warp] : {std::tuple(kernels.sample_8, 8, turned),
                                                {kernels.sample_12, 12, turned},
                                                {kernels.sample_upright_10, 10, upright},
                                                {kernels.sample_upright_14, 14, upright}}) {
        const std::vector<float> expected = plainSamples(image, warp, side);
        std::vector<float> values(expected.size());
        sampler(image, turned, values.data());
        ASSERT_EQ(values, expected) << kernels.name << " " << side << " " << trial;
      }
    }
  }
}

}  // namespace
}  // namespace boresight::test
