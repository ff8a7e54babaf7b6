#include "estimator/frontend/descriptor.h"

#include <algorithm>
#include <cmath>

#include "core/base/random.h"
#include "core/geometry/rotation.h"

namespace boresight {
namespace {

constexpr int kTestPoints = 96;
constexpr double kTestRadiusPx = 15.0;
constexpr double kSpiralRadiusPx = 18.0;
/// A square of this side holds the orientation disc at any scale, at the matching pyramid level.
constexpr int kDiscSide = 24;

using TestValues = Eigen::Array<float, kTestPoints, 1>;

struct TestPattern {
  Eigen::Matrix<float, 2, kTestPoints> points = Eigen::Matrix<float, 2, kTestPoints>::Zero();
  std::array<std::array<int, 2>, Descriptor().size()> pairs{};
  /// A test needs a difference of this fraction of the patch's standard deviation, so that two
  /// points in a uniform area always give the same bit.
  float margin = 0.0F;

  /// Gaussian-distributed points in random pairs, as in BRIEF. The descriptor is stable under small
  /// changes of the patch.
  static TestPattern gaussian() {
    TestPattern pattern{.margin = 0.15F};
    Random random(1);
    for (int i = 0; i < kTestPoints;) {
      const Eigen::Vector2d point =
          0.42 * kTestRadiusPx * Eigen::Vector2d{random.normal(), random.normal()};
      if (point.norm() <= kTestRadiusPx) pattern.points.col(i++) = point.cast<float>();
    }
    int first = 0;
    for (std::array<int, 2>& pair : pattern.pairs) {
      pair = {first % kTestPoints,
              (first + 1 + static_cast<int>(random.bits() % (kTestPoints - 1))) % kTestPoints};
      ++first;
    }
    return pattern;
  }

  /// Points on a Fibonacci spiral, in nearby pairs that lie mostly across the x axis. Every
  /// oriented patch grows brighter along that axis, so tests along it would not discriminate.
  static TestPattern spiral() {
    const double golden_angle = kPi * (3.0 - std::sqrt(5.0));
    TestPattern pattern{.margin = 0.1F};
    for (int i = 0; i < kTestPoints; ++i) {
      const double radius = kSpiralRadiusPx * std::sqrt((i + 0.5) / kTestPoints);
      pattern.points.col(i) =
          (radius * Eigen::Vector2d(std::cos(golden_angle * i), std::sin(golden_angle * i)))
              .cast<float>();
    }
    Random random(1);
    for (auto* pair = pattern.pairs.begin(); pair != pattern.pairs.end();) {
      *pair = {static_cast<int>(random.bits() % kTestPoints),
               static_cast<int>(random.bits() % kTestPoints)};
      const Eigen::Vector2f step = pattern.points.col((*pair)[0]) - pattern.points.col((*pair)[1]);
      if (step.norm() > 4.0F && step.norm() < kSpiralRadiusPx &&
          std::abs(step.x()) < 0.6F * step.norm() &&
          std::find(pattern.pairs.begin(), pair, *pair) == pair &&
          std::find(pattern.pairs.begin(), pair, std::array{(*pair)[1], (*pair)[0]}) == pair)
        ++pair;
    }
    return pattern;
  }
};

/// Sampling at pyramid level `level` takes the place of ORB's blur.
Descriptor runTests(const TestPattern& pattern, const Pyramid& pyramid, int level,
                    const Warp& where) {
  const Image& image = pyramid.level(level);
  const Eigen::Array2f last = Eigen::Array2i(image.width, image.height).cast<float>() - 1.01F;
  TestValues values;
  for (int i = 0; i < kTestPoints; ++i) {
    const Eigen::Array2f at = ((where.centre + where.linear * pattern.points.col(i)).array() /
                               static_cast<float>(1 << level))
                                  .max(0.0F)
                                  .min(last);
    const Eigen::Array2i whole = at.cast<int>();
    const Eigen::Array2f part = at - whole.cast<float>();
    const std::uint16_t* pixel = image.row(whole.y()) + whole.x();
    const auto along = [&](const std::uint16_t* left) {
      return (1.0F - part.x()) * static_cast<float>(left[0]) +
             part.x() * static_cast<float>(left[1]);
    };
    values[i] = (1.0F - part.y()) * along(pixel) + part.y() * along(pixel + image.width);
  }
  const float margin = pattern.margin * std::sqrt((values - values.mean()).square().mean());
  std::array<std::uint64_t, 4> words{};
  for (std::size_t bit = 0; bit < pattern.pairs.size(); ++bit) {
    const auto [first, second] = pattern.pairs[bit];
    words[bit / 64] |= static_cast<std::uint64_t>(values[first] > values[second] + margin)
                       << (bit % 64);
  }
  return std::bit_cast<Descriptor>(words);
}

/// The direction to the intensity centroid. The weights fall to zero at the rim, which keeps it
/// stable under sub-pixel shifts.
Eigen::Vector2f centroidDirection(const Image& image, const Eigen::Vector2f& centre, float radius) {
  const Eigen::Array2i room = Eigen::Array2i(image.width, image.height) - kDiscSide;
  if (room.minCoeff() < 0) return Eigen::Vector2f::UnitX();
  const Eigen::Array2i corner =
      (centre.array().round().cast<int>() - kDiscSide / 2).min(room).max(0);
  using Line = Eigen::Array<float, kDiscSide, 1>;
  const Line across =
      Line::LinSpaced(0.0F, kDiscSide - 1.0F) + (static_cast<float>(corner.x()) - centre.x());
  // For each column: the weights and the weighted values, and both again times y.
  Eigen::Array<float, kDiscSide, 4> sums = Eigen::Array<float, kDiscSide, 4>::Zero();
  for (int y = corner.y(); y < corner.y() + kDiscSide; ++y) {
    const float down = static_cast<float>(y) - centre.y();
    if (std::abs(down) >= radius) continue;
    const Line weights = (radius * radius - down * down - across.square()).max(0.0F);
    const Line weighted = weights * Eigen::Map<const Eigen::Array<std::uint16_t, kDiscSide, 1>>(
                                        image.row(y) + corner.x())
                                        .cast<float>();
    sums.col(0) += weights;
    sums.col(1) += weighted;
    sums.col(2) += down * weights;
    sums.col(3) += down * weighted;
  }
  const float mean = sums.col(1).sum() / std::max(sums.col(0).sum(), 1.0F);
  const Eigen::Vector2f pull((across * (sums.col(1) - mean * sums.col(0))).sum(),
                             (sums.col(3) - mean * sums.col(2)).sum());
  return pull.isZero(0.0F) ? Eigen::Vector2f::UnitX() : pull.normalized();
}

}  // namespace

Descriptor describe(const Pyramid& pyramid, const Warp& where) {
  static const TestPattern kPattern = TestPattern::gaussian();
  return runTests(kPattern, pyramid, std::min(1, pyramid.topLevel()), where);
}

Descriptor describeOriented(const Pyramid& pyramid, const Eigen::Vector2f& pixel, float scale) {
  static const TestPattern kPattern = TestPattern::spiral();
  const int level = std::min(1 + std::ilogb(1.3F * scale), pyramid.topLevel());
  const Eigen::Vector2f axis =
      scale * centroidDirection(pyramid.level(level), std::ldexp(1.0F, -level) * pixel,
                                std::ldexp(static_cast<float>(kTestRadiusPx) * scale, -level));
  Warp where{pixel};
  where.linear << axis.x(), -axis.y(), axis.y(), axis.x();
  return runTests(kPattern, pyramid, level, where);
}

}  // namespace boresight
