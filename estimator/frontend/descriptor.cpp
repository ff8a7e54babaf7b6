#include "estimator/frontend/descriptor.h"

#include <algorithm>
#include <cmath>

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

Descriptor describeOriented(const Pyramid& pyramid, const Eigen::Vector2f& pixel, float scale) {
  const int level = std::min(1 + std::ilogb(1.3F * scale), pyramid.topLevel());
  const Image& image = pyramid.level(level);
  const Eigen::Vector2f centre = std::ldexp(1.0F, -level) * pixel;
  const float radius = std::ldexp(static_cast<float>(kTestRadiusPx) * scale, -level);
  // Weights that fade to the rim keep the angle steady as the disc slides over the pixels.
  Eigen::Vector3f moments = Eigen::Vector3f::Zero();
  Eigen::Vector3f weights = Eigen::Vector3f::Zero();
  for (int y = static_cast<int>(centre.y() - radius); y <= static_cast<int>(centre.y() + radius);
       ++y) {
    const std::uint16_t* row = image.row(std::clamp(y, 0, image.height - 1));
    for (int x = static_cast<int>(centre.x() - radius); x <= static_cast<int>(centre.x() + radius);
         ++x) {
      const float dx = static_cast<float>(x) - centre.x();
      const float dy = static_cast<float>(y) - centre.y();
      const Eigen::Vector3f weighted =
          std::max(0.0F, radius * radius - dx * dx - dy * dy) * Eigen::Vector3f(dx, dy, 1.0F);
      weights += weighted;
      moments += static_cast<float>(row[std::clamp(x, 0, image.width - 1)]) * weighted;
    }
  }
  const Eigen::Vector2f pull = moments.head<2>() - moments.z() / weights.z() * weights.head<2>();
  const Eigen::Vector2f axis = pull.isZero(0.0F) ? Eigen::Vector2f::UnitX() : pull.normalized();
  Warp where{pixel};
  where.linear << axis.x(), -axis.y(), axis.y(), axis.x();
  where.linear *= scale;
  return describe(pyramid, where, level);
}

Descriptor describe(const Pyramid& pyramid, const Warp& where, int level) {
  static const TestPattern kPattern;
  level = std::min(level, pyramid.topLevel());
  const Image& image = pyramid.level(level);
  const Eigen::Array2f last = Eigen::Array2i(image.width, image.height).cast<float>() - 1.01F;
  Eigen::Array<float, kTestPoints, 1> values;
  for (int i = 0; i < kTestPoints; ++i) {
    const Eigen::Array2f at = ((where.centre + where.linear * kPattern.points.col(i)).array() /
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
  const float margin = kTestMargin * std::sqrt((values - values.mean()).square().mean());
  Descriptor descriptor;
  for (std::size_t bit = 0; bit < descriptor.size(); ++bit)
    descriptor[bit] = values[kPattern.pairs[bit][0]] > values[kPattern.pairs[bit][1]] + margin;
  return descriptor;
}

}  // namespace boresight
