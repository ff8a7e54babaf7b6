#include "calib/target/quads.h"

#include <utility>

#include <opencv2/imgproc.hpp>

#include "calib/target/outlines.h"

namespace boresight {
namespace {

constexpr int kLeastQuadSide = 8;
using Line = Eigen::Hyperplane<double, 2>;

/// The four corners of a shape's hull, if they make up nearly all of it.
std::optional<Quad> roughQuad(const Outline& outline, int polarity) {
  Outline hull;
  cv::convexHull(outline, hull, true);
  const double area = cv::contourArea(hull);
  if (hull.size() < 4 || area < 0.5 * kLeastQuadSide * kLeastQuadSide) return std::nullopt;
  // Drops the corner that matters least until four are left.
  while (hull.size() > 4) {
    std::size_t least = 0;
    double least_area = INFINITY;
    for (std::size_t i = 0; i < hull.size(); ++i) {
      const double lost = std::abs((hull[(i + 1) % hull.size()] - hull[i])
                                       .cross(hull[(i + hull.size() - 1) % hull.size()] - hull[i]));
      if (lost < least_area) std::tie(least, least_area) = std::pair(i, lost);
    }
    hull.erase(hull.begin() + static_cast<std::ptrdiff_t>(least));
  }
  if (cv::contourArea(hull) < 0.78 * area || cv::contourArea(outline) < 0.4 * area)
    return std::nullopt;
  Quad quad{{}, polarity};
  for (std::size_t i = 0; i < 4; ++i) quad.corners[i] = Vector2d(hull[i].x, hull[i].y);
  return quad.shortestSide() >= 0.7 * kLeastQuadSide ? std::optional(quad) : std::nullopt;
}

/// The line along which the grey value rises most, near the side from a to b.
std::optional<Line> fitSide(const cv::Mat1f& image, const Vector2d& a, const Vector2d& b,
                            int polarity) {
  constexpr int kStations = 6;
  constexpr double kStep = 0.5;
  const Vector2d outward = Vector2d(a.y() - b.y(), b.x() - a.x()).normalized();
  Matrix2d normal = Matrix2d::Zero();
  Vector2d gradient = Vector2d::Zero();
  for (int station = 0; station < kStations; ++station) {
    const Vector2d ends = Vector2d(kStations - station, station + 1) / (kStations + 1);
    const Vector2d base = ends[0] * a + ends[1] * b;
    float before = sampleGrey(image, base - 3 * kStep * outward);
    for (int i = -2; i <= 6; ++i) {
      const float grey = sampleGrey(image, base + i * kStep * outward);
      const double rise = std::max(0.0, 1.0 * polarity * (grey - std::exchange(before, grey)));
      normal += rise * rise * ends * ends.transpose();
      gradient += rise * rise * (i - 0.5) * kStep * ends;
    }
  }
  if (!(normal.determinant() > 1e-3 * normal.squaredNorm())) return std::nullopt;
  const Vector2d shifts = normal.inverse() * gradient;
  return Line::Through(a + shifts[0] * outward, b + shifts[1] * outward);
}

bool sharpen(const cv::Mat1f& image, Quad& quad) {
  std::array<Line, 4> sides;
  for (std::size_t i = 0; i < 4; ++i) {
    const auto side = fitSide(image, quad.corners[i], quad.corners[(i + 1) % 4], quad.polarity);
    if (!side) return false;
    sides[i] = *side;
  }
  const double furthest = 3.0 + 0.25 * quad.shortestSide();
  for (std::size_t i = 0; i < 4; ++i) {
    const Vector2d corner = sides[i].intersection(sides[(i + 3) % 4]);
    if (!((corner - std::exchange(quad.corners[i], corner)).norm() < furthest)) return false;
  }
  return true;
}

}  // namespace

double Quad::shortestSide() const {
  double shortest = INFINITY;
  for (std::size_t i = 0; i < 4; ++i)
    shortest = std::min(shortest, (corners[i] - corners[(i + 1) % 4]).norm());
  return shortest;
}

void searchQuads(const GreyPyramid& pyramid,
                 const std::function<bool(const std::vector<Quad>&)>& visit) {
  for (const int level : pyramid.searchLevels()) {
    const Outliner outliner(pyramid.level(level));
    for (const auto& [shrunk, polarity] :
         {std::pair(true, 1), {true, -1}, {false, 1}, {false, -1}}) {
      std::vector<Quad> quads;
      for (const Outline& outline : outliner.find(polarity, shrunk, kLeastQuadSide)) {
        std::optional<Quad> quad = roughQuad(outline, polarity);
        if (!quad || !sharpen(pyramid.level(level), *quad)) continue;
        for (Vector2d& corner : quad->corners) corner *= GreyPyramid::scale(level);
        quads.push_back(*quad);
      }
      if (visit(quads)) return;
    }
  }
}

}  // namespace boresight
