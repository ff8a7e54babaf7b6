#include "workbench/metrics/hausdorff.h"

#include <algorithm>
#include <span>

#include <Eigen/Geometry>

#include "core/base/random.h"

namespace boresight {
namespace {

/// A binary tree of bounding boxes. Node n has the children 2n + 1 and 2n + 2, which halve its
/// points.
class BoxTree {
 public:
  explicit BoxTree(std::vector<Vector3d> points) : points_(std::move(points)) { build(0, points_); }

  /// The squared distance to the nearest point, or any that is at most `enough`.
  [[nodiscard]] double nearestSquare(const Vector3d& query, double enough) const {
    double least = INFINITY;
    search(0, points_, query, enough, least);
    return least;
  }

 private:
  static constexpr std::size_t kLeafPoints = 16;

  // NOLINTNEXTLINE(misc-no-recursion): its depth is the logarithm of the count.
  void build(std::size_t node, std::span<Vector3d> points) {
    Eigen::AlignedBox3d box;
    for (const Vector3d& point : points) box.extend(point);
    boxes_.resize(std::max(boxes_.size(), node + 1));
    boxes_[node] = box;
    if (points.size() <= kLeafPoints) return;
    Eigen::Index axis = 0;
    box.sizes().maxCoeff(&axis);
    const std::size_t half = points.size() / 2;
    std::ranges::nth_element(points, points.begin() + static_cast<std::ptrdiff_t>(half), {},
                             [axis](const Vector3d& point) { return point[axis]; });
    build(2 * node + 1, points.first(half));
    build(2 * node + 2, points.subspan(half));
  }

  // NOLINTNEXTLINE(misc-no-recursion)
  void search(std::size_t node, std::span<const Vector3d> points, const Vector3d& query,
              double enough, double& least) const {
    const auto distance = [&](std::size_t box) {
      return boxes_[box].squaredExteriorDistance(query);
    };
    if (least <= enough || distance(node) >= least) return;
    if (points.size() <= kLeafPoints) {
      for (const Vector3d& point : points) least = std::min(least, (point - query).squaredNorm());
      return;
    }
    std::pair nearer(2 * node + 1, points.first(points.size() / 2));
    std::pair further(2 * node + 2, points.subspan(points.size() / 2));
    if (distance(further.first) < distance(nearer.first)) std::swap(nearer, further);
    search(nearer.first, nearer.second, query, enough, least);
    search(further.first, further.second, query, enough, least);
  }

  std::vector<Vector3d> points_;
  std::vector<Eigen::AlignedBox3d> boxes_;
};

/// A search stops once it cannot raise the maximum. In a random order the maximum rises only about
/// log n times, so nearly all stop early.
double directedSquare(std::vector<Vector3d> from, const BoxTree& to) {
  Random random(1);
  double largest = 0.0;
  for (std::size_t left = from.size(); left > 0; --left) {
    std::swap(from[random.bits() % left], from[left - 1]);
    largest = std::max(largest, to.nearestSquare(from[left - 1], largest));
  }
  return largest;
}

}  // namespace

double hausdorffDistance(std::vector<Vector3d> first, std::vector<Vector3d> second) {
  const double forward = directedSquare(first, BoxTree(second));
  return std::sqrt(std::max(forward, directedSquare(std::move(second), BoxTree(std::move(first)))));
}

}  // namespace boresight
