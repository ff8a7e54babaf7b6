#include "estimator/frontend/descriptor.h"

#include "core/base/random.h"

namespace boresight {
namespace {

constexpr int kTestPoints = 96;
constexpr double kTestRadiusPx = 15.0;
/// As a share of the patch's deviation. Two points of one even area then always compare alike.
constexpr float kTestMargin = 0.15F;

struct TestPattern {
  Eigen::Matrix<float, 2, kTestPoints> points;
  std::array<std::array<int, 2>, Descriptor().size()> pairs{};

  TestPattern() {
    Random random(1);
    for (int i = 0; i < kTestPoints;) {
      const Eigen::Vector2d point =
          0.42 * kTestRadiusPx * Eigen::Vector2d{random.normal(), random.normal()};
      if (point.norm() <= kTestRadiusPx) points.col(i++) = point.cast<float>();
    }
    int first = 0;
    for (std::array<int, 2>& pair : pairs) {
      pair = {first % kTestPoints,
              (first + 1 + static_cast<int>(random.bits() % (kTestPoints - 1))) % kTestPoints};
      ++first;
    }
  }
};

}  // namespace

Descriptor describe(const Pyramid& pyramid, const Warp& where) {
  static const TestPattern kPattern;
  // The first halving stands in for ORB's blur.
  const int level = std::min(1, pyramid.topLevel());
  const Image& image = pyramid.level(level);
  const Eigen::Array2f last = Eigen::Array2i(image.width, image.height).cast<float>() - 1.01F;
  Eigen::Array<float, kTestPoints, 1> values;
  for (int i = 0; i < kTestPoints; ++i) {
    const Eigen::Array2f at = ((where.centre + where.linear * kPattern.points.col(i)).array() /
                               static_cast<float>(1 + level))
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
  const float margin = kTestMargin * std::sqrt((values - values.mean()).square().mean());
  Descriptor descriptor;
  for (std::size_t bit = 0; bit < descriptor.size(); ++bit)
    descriptor[bit] = values[kPattern.pairs[bit][0]] > values[kPattern.pairs[bit][1]] + margin;
  return descriptor;
}

}  // namespace boresight
